// Runs the calls on its command line through the C library, and prints the result of each to standard error.
// stdio-calls.js does the same through fgetwln/stdio. A call is a name and two arguments.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *path;
static FILE *fp;

static int flags_of(const char *name) {
  int access = strchr(name, '+') ? O_RDWR : name[0] == 'r' ? O_RDONLY : O_WRONLY;
  return access | (name[0] == 'a' ? O_APPEND : name[0] == 'w' ? O_TRUNC : 0);
}

static long append(const char *text) {
  int fd = open(path, O_WRONLY | O_APPEND);
  long count = write(fd, text, strlen(text));
  close(fd);
  return count;
}

static long delimited(FILE *from, int delimiter) {
  char *line = NULL;
  size_t size = 0;
  return getdelim(&line, &size, delimiter, from);
}

static long run(const char *name, const char *a, const char *b) {
  if (!strcmp(name, "path") || !strcmp(name, "device")) return path = a, 0;
  if (!strcmp(name, "fopen")) return (fp = fopen(path, a)) ? 0 : -errno;
  if (!strcmp(name, "fdopen")) return (fp = fdopen(*b ? open(path, flags_of(b)) : 1, a)) ? 0 : -errno;
  if (!strcmp(name, "stdout")) return fp = stdout, 0;
  if (!strcmp(name, "append")) return append(a);
  if (!strcmp(name, "log")) return dprintf(1, "%s\n", a), 0;
  if (!strcmp(name, "ask")) return delimited(stdin, '\n');
  if (!strcmp(name, "fwrite")) return fwrite(a, 1, strlen(a), fp);
  if (!strcmp(name, "fgetc")) return fgetc(fp);
  if (!strcmp(name, "getdelim")) return delimited(fp, *a);
  if (!strcmp(name, "fflush")) return fflush(fp);
  if (!strcmp(name, "ftell")) return ftell(fp);
  if (!strcmp(name, "fseek")) return fseek(fp, atol(a), atoi(b));
  if (!strcmp(name, "fclose")) return fclose(fp);
  abort();
}

int main(int count, char **words) {
  for (int i = 1; i + 2 < count; i += 3) fprintf(stderr, "%s=%ld\n", words[i], run(words[i], words[i + 1], words[i + 2]));
  return 0;
}
