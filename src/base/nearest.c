#include "base/nearest.h"

#include <stdbool.h>
#include <string.h>

#define LONGEST 63

static bool same_letter(char a, char b)
{
    const int lower = a | 0x20;
    return a == b || (lower >= 'a' && lower <= 'z' && lower == (b | 0x20));
}

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, replacements and swaps of neighbours that turn a into b. */
static int edit_distance(const char *a, int m, const char *b, int n)
{
    int d[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= m; i++) {
        for (int j = 0; j <= n; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = i + j;
                continue;
            }
            d[i][j] = smaller(smaller(d[i - 1][j], d[i][j - 1]) + 1,
                              d[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                d[i][j] = smaller(d[i][j], d[i - 2][j - 2] + 1);
        }
    }
    return d[m][n];
}

void sf_nearest_offer(sf_nearest *nearest, const char *candidate)
{
    const int m = (int)strnlen(nearest->word, LONGEST), n = (int)strnlen(candidate, LONGEST);
    const int distance = edit_distance(nearest->word, m, candidate, n);
    const bool is_start = m >= 3 && m <= n && distance == n - m && nearest->word[0] == candidate[0];
    const bool is_close = distance <= 1 + m / 4 && distance < m;
    if ((is_start || is_close) && (!nearest->best || distance < nearest->distance)) {
        nearest->best = candidate;
        nearest->distance = distance;
    }
}
