# Like a student's Makefile, this sets CC and CFLAGS itself, with a warning that only clang knows.
include bug.mk
CC = clang
WARNINGS = -Wall -Werror -Wshorten-64-to-32
CFLAGS = $(WARNINGS) -O0 -DBUG=$(BUG)

decode: decode.o
	$(CC) -o $@ decode.o
	echo built >>build.log

# No prerequisites, so a plain `make` would keep an old object.
decode.o:
	$(CC) $(CFLAGS) -c decode.c
