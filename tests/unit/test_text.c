/* Text, numbers and YAML as users write them. */
#include "base/buffer.h"
#include "base/number.h"
#include "base/text.h"
#include "base/yaml.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static sf_arena arena;
static sf_error error;

#define BYTES(literal) literal, sizeof(literal) - 1

static void every_encoding_gives_the_same_text(void **state)
{
    (void)state;
    static const struct {
        const char *bytes;
        size_t length;
        long guessed_line;
    } files[] = {
        {BYTES("a\n\xc3\xa9\xe2\x82\xac\n"), 0},
        {BYTES("\xef\xbb\xbf"
               "a\r\n\xc3\xa9\xe2\x82\xac\r\n\x1a"),
         0},
        {BYTES("a\r\xe9\x80\r"), 2},
        {BYTES("a\n\xc3\xa9\x80\n"), 2},
        {BYTES("\xff\xfe"
               "a\0\r\0\n\0\xe9\0\xac\x20\n\0"),
         0},
        {BYTES("\0a\0\n\0\xe9\x20\xac\0\n"), 0},
        {BYTES("\xff\xfe\0\0a\0\0\0\n\0\0\0\xe9\0\0\0\xac\x20\0\0\n\0\0\0"), 0},
    };
    sf_text text;
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        assert_int_equal(
            sf_text_decode(&arena, "f", files[i].bytes, files[i].length, &text, &error), SF_OK);
        assert_string_equal(text.text, "a\né€\n");
        assert_int_equal(text.guessed_line, files[i].guessed_line);
    }
    assert_int_equal(sf_text_decode(&arena, "f", BYTES("\xff\xfe\x3d\xd8\x25\xdd"), &text, &error),
                     SF_OK);
    assert_string_equal(text.text, "\xf0\x9f\x94\xa5");
}

static void binary_and_oversized_files_are_refused(void **state)
{
    (void)state;
    sf_text text;
    assert_int_equal(sf_text_decode(&arena, "f", BYTES("text\n\0"), &text, &error), SF_ERR_INPUT);
    assert_non_null(strstr(error.message, "f:2: this is binary"));
    assert_int_equal(sf_text_decode(&arena, "f", BYTES("a\0b"), &text, &error), SF_ERR_INPUT);
    assert_int_equal(sf_text_read(&arena, SF_SOURCE_DIR "/CMakeLists.txt", 1024, &text, &error),
                     SF_ERR_INPUT);
    assert_non_null(strstr(error.message, "limit of 1 KiB"));
    assert_int_equal(sf_text_read(&arena, SF_SOURCE_DIR, 1 << 20, &text, &error), SF_ERR_INPUT);
}

static void numbers_are_decimal_and_read_back_exactly(void **state)
{
    (void)state;
    static const char *const refused[] = {"",     ".",     "-",   "nan", "inf",
                                          "0x10", "1e999", "1,5", "1e",  "1 2"};
    double value = 0;
    long whole = 0;
    for (size_t i = 0; i < sizeof refused / sizeof *refused; i++)
        assert_false(sf_number_parse(refused[i], &value));
    assert_true(sf_number_parse(" -.5e1 ", &value) && value == -5);
    assert_int_equal(sf_number_scan("2.5eV", &value), 3);
    assert_true(sf_integer_parse("1e6", &whole) && whole == 1000000);
    assert_false(sf_integer_parse("1.5", &whole));
    assert_string_equal(sf_number(0.1).text, "0.1");
    for (int power = -300; power <= 300; power += 7) {
        const double x = M_PI * pow(10, power);
        assert_true(sf_number_parse(sf_number(x).text, &value) && value == x);
    }
}

static void yaml_keeps_text_lines_and_merges(void **state)
{
    (void)state;
    sf_yaml *root = NULL;
    const char *text =
        "a: &a {NO: 1, x: '2'}\nb: &b {x: 3, y: 4}\nc:\n  <<: [*a, *b]\n  NO: no\nd:\n---\n";
    assert_int_equal(sf_yaml_parse(&arena, "f", text, &root, &error), SF_OK);
    const sf_yaml *c = sf_yaml_get(root, "c");
    assert_int_equal(c->count, 3);
    assert_string_equal(sf_yaml_get(c, "NO")->text, "no");
    assert_int_equal(sf_yaml_get(c, "NO")->line, 5);
    assert_string_equal(sf_yaml_get(c, "x")->text, "2");
    assert_true(sf_yaml_get(c, "x")->quoted);
    assert_string_equal(sf_yaml_get(c, "y")->text, "4");
    assert_true(sf_yaml_is_null(sf_yaml_get(root, "d")));
    assert_ptr_not_equal(sf_yaml_get(c, "y"), sf_yaml_get(sf_yaml_get(root, "b"), "y"));
}

static void assert_refused(const char *text, const char *message)
{
    sf_yaml *root = NULL;
    assert_int_equal(sf_yaml_parse(&arena, "f", text, &root, &error), SF_ERR_INPUT);
    if (!strstr(error.message, message))
        fail_msg("'%s' lacks '%s'", error.message, message);
}

static void bad_yaml_is_refused_at_its_line(void **state)
{
    (void)state;
    assert_refused("a: 1\nb: 2\na: 3", "f:3: duplicate key 'a'; it is also on line 1");
    assert_refused("a:\n\tb: 1", "f:2: YAML is indented with spaces");
    assert_refused("a: [1,\nb: }", "f:2: invalid YAML");
    assert_refused("a: 1\n---\nb: 2", "f:3: a second YAML document");
    assert_refused("a: &a [*a]", "f:1: the alias *a");
    assert_refused("a: \"\\0\"", "NUL");
    assert_refused("a: 1\nb: \x01", "f:2: invalid YAML");

    sf_buffer deep = {0}, bomb = {0};
    for (int i = 0; i < 100000; i++)
        sf_buffer_printf(&deep, "[");
    assert_refused(deep.text, "limit of 64 levels");
    sf_buffer_printf(&bomb, "- &n0 x\n");
    for (int i = 0; i < 40; i++)
        sf_buffer_printf(&bomb, "- &n%d [*n%d, *n%d]\n", i + 1, i, i);
    assert_refused(bomb.text, "aliases expand");
    sf_buffer_free(&deep);
    sf_buffer_free(&bomb);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_encoding_gives_the_same_text),
                                       cmocka_unit_test(binary_and_oversized_files_are_refused),
                                       cmocka_unit_test(numbers_are_decimal_and_read_back_exactly),
                                       cmocka_unit_test(yaml_keeps_text_lines_and_merges),
                                       cmocka_unit_test(bad_yaml_is_refused_at_its_line)};
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    sf_arena_free(&arena);
    return failures;
}
