#include "cli/options.h"

#include "base/nearest.h"
#include "run/run.h"

#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_positional(const sf_option *option)
{
    return option->name[0] != '-';
}

static void print_help(const sf_command *command, const char *verb)
{
    printf("usage: starflame %s", verb);
    for (const sf_option *option = command->options; option->name; option++) {
        if (is_positional(option))
            printf(option->required ? " %s" : " [%s]", option->name);
        else if (option->required)
            printf(" %s %s", option->name, option->value);
    }
    printf(" [options]\n\n%s\n\n", command->description);
    for (const sf_option *option = command->options; option->name; option++) {
        const int help_column = 28;
        int column = option->letter ? printf("  -%c, ", option->letter) : printf("  ");
        column += printf("%s %s", option->name, option->value ? option->value : "");
        if (column >= help_column) {
            putchar('\n');
            column = 0;
        }
        printf("%*s%s\n", help_column - column, "", option->help);
    }
    printf("\nexample:\n  %s\n", command->example);
}

static sf_status store_number(const sf_option *option, const char *value, sf_error *error)
{
    char *end = NULL;
    const double number = option->number ? strtod(value, &end) : (double)strtol(value, &end, 10);
    if (end == value || *end || !isfinite(number) || (option->integer && fabs(number) > INT_MAX))
        return SF_FAIL(error, SF_ERR_INPUT, "%s needs %s, not '%s'", option->name,
                       option->number ? "a number" : "a whole number", value);
    if (option->positive && number <= 0)
        return SF_FAIL(error, SF_ERR_INPUT, "%s must be above zero, not %s", option->name, value);
    if (option->number)
        *option->number = number;
    else
        *option->integer = (int)number;
    return SF_OK;
}

static sf_status store(const sf_option *option, const char *value, sf_error *error)
{
    if (option->number || option->integer)
        return store_number(option, value, error);
    if (option->choice)
        return sf_option_choice(option->name, value, option->value, option->choice, error);
    if (!*value)
        return SF_FAIL(error, SF_ERR_INPUT, "%s must not be empty", option->name);
    if (!option->list) {
        *option->text = value;
        return SF_OK;
    }
    if (option->list->count == SF_MAX_REPEATS)
        return SF_FAIL(error, SF_ERR_INPUT, "%s can be given at most %d times", option->name,
                       SF_MAX_REPEATS);
    option->list->values[option->list->count++] = value;
    return SF_OK;
}

typedef struct {
    const sf_option *options;
    const char *verb;
    char **next, **end; /* the arguments that are left */
    uint64_t given;     /* a bit per option */
} parser;

static uint64_t bit_of(const parser *p, const sf_option *option)
{
    return UINT64_C(1) << (option - p->options);
}

static sf_status take_positional(parser *p, const char *argument, sf_error *error)
{
    for (const sf_option *option = p->options; option->name; option++) {
        if (is_positional(option) && (option->list || !(p->given & bit_of(p, option)))) {
            p->given |= bit_of(p, option);
            return store(option, argument, error);
        }
    }
    return SF_FAIL(error, SF_ERR_INPUT, "unexpected argument '%s'; see 'starflame %s --help'",
                   argument, p->verb);
}

static sf_status find_option(const parser *p, const char *name, const sf_option **found,
                             sf_error *error)
{
    sf_nearest nearest = {.word = name};
    for (const sf_option *option = p->options; option->name; option++) {
        if (strcmp(option->name, name) == 0 || (name[1] == option->letter && !name[2])) {
            *found = option;
            return SF_OK;
        }
        if (!is_positional(option))
            sf_nearest_offer(&nearest, option->name);
    }
    if (nearest.best)
        return SF_FAIL(error, SF_ERR_INPUT, "unknown option '%s'; did you mean '%s'?", name,
                       nearest.best);
    return SF_FAIL(error, SF_ERR_INPUT, "unknown option '%s'; see 'starflame %s --help'", name,
                   p->verb);
}

static sf_status take_option(parser *p, const char *argument, sf_error *error)
{
    char name[64] = {0};
    const size_t length = strcspn(argument, "=");
    snprintf(name, sizeof name, "%.*s", (int)length, argument);
    const char *value = argument[length] ? argument + length + 1 : NULL;

    const sf_option *option = NULL;
    SF_TRY(find_option(p, name, &option, error));
    if (!option->list && !option->flag && (p->given & bit_of(p, option)))
        return SF_FAIL(error, SF_ERR_INPUT, "%s is given twice", option->name);
    p->given |= bit_of(p, option);
    if (option->flag) {
        *option->flag = true;
        return value ? SF_FAIL(error, SF_ERR_INPUT, "%s takes no value", name) : SF_OK;
    }
    if (!value && (p->next == p->end || strncmp(*p->next, "--", 2) == 0))
        return SF_FAIL(error, SF_ERR_INPUT, "%s needs a value: %s", name, option->value);
    return store(option, value ? value : *p->next++, error);
}

sf_status sf_parse_options(const sf_command *command, int argc, char **argv, sf_error *error)
{
    parser p = {command->options, argv[0], argv + 1, argv + argc, 0};
    bool options_ended = false;
    while (p.next < p.end) {
        const char *argument = *p.next++;
        if (options_ended || argument[0] != '-' || !argument[1]) {
            SF_TRY(take_positional(&p, argument, error));
        } else if (strcmp(argument, "--") == 0) {
            options_ended = true;
        } else if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0) {
            print_help(command, p.verb);
            exit(EXIT_SUCCESS);
        } else {
            SF_TRY(take_option(&p, argument, error));
        }
    }
    for (const sf_option *option = p.options; option->name; option++)
        if (option->required && !(p.given & bit_of(&p, option)))
            return SF_FAIL(error, SF_ERR_INPUT, "%s is missing (%s); see 'starflame %s --help'",
                           option->name, option->help, p.verb);
    return SF_OK;
}
