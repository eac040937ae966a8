/*
 * A driver for iconv(3); see docs/testing.md.
 *
 *   cc -o iconv_driver iconv_driver.c     (on macOS, add -liconv)
 *   driver: ['./iconv_driver', 'CP932']
 */
#define _POSIX_C_SOURCE 200809L
#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>

static int digit(char hex) { return hex <= '9' ? hex - '0' : hex - 'a' + 10; }

/* Writes the text of a line's chunks to *out. Returns 0 if iconv rejects them. */
static int decode(iconv_t converter, char *line, char **out, size_t room) {
  /* The bytes take the place of their hex. Those of a cut sequence stay in front of the next chunk. */
  char *in = line;
  size_t pending = 0;
  for (const char *hex = line;; hex++) {
    for (; *hex >= '0'; hex += 2) in[pending++] = (char)(digit(hex[0]) << 4 | digit(hex[1]));
    if (iconv(converter, &in, &pending, out, &room) == (size_t)-1 && errno != EINVAL) return 0;
    if (*hex != ',') return pending == 0 && iconv(converter, NULL, NULL, out, &room) != (size_t)-1;
  }
}

int main(int argc, char **argv) {
  /* This one stays open, so that the C library does not unload the encoding between inputs. */
  if (argc != 2 || iconv_open("UTF-8", argv[1]) == (iconv_t)-1) {
    fputs("usage: iconv_driver ENCODING, with a name that iconv -l lists\n", stderr);
    return 2;
  }
  char *line = NULL;
  size_t size = 0;
  for (ssize_t length; (length = getline(&line, &size, stdin)) > 0;) {
    size_t room = 8 * (size_t)length + 16;
    char *text = malloc(room), *end = text;
    iconv_t converter = iconv_open("UTF-8", argv[1]);
    if (text == NULL || converter == (iconv_t)-1) abort();
    if (decode(converter, line, &end, room)) {
      fputs("ok ", stdout);
      for (char *byte = text; byte < end; byte++) printf("%02x", (unsigned char)*byte);
    } else {
      fputs("error", stdout);
    }
    putchar('\n');
    fflush(stdout);
    iconv_close(converter);
    free(text);
  }
  return 0;
}
