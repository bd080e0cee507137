/* Names from input files and command lines, written so that they stay plain text. */
#ifndef SF_IO_QUOTING_H
#define SF_IO_QUOTING_H

#include "base/buffer.h"

/* Appends a CSV cell, made of two parts, in quotes if it needs them. */
void sf_csv_text(sf_buffer *line, const char *prefix, const char *name);

/* Appends what a POSIX shell reads as that one word. */
void sf_shell_word(sf_buffer *line, const char *word);

/* These two append UTF-8, which a path need not be. The JSON string comes with its quotes. */
void sf_json_text(sf_buffer *json, const char *text);
void sf_html_text(sf_buffer *page, const char *text);

#endif
