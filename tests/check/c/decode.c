// An LZ78 decoder with bugs that can be switched on, for example with -DBUG=OVERRUN.
// The tests find the faulty line by the comment at its end.

#include <assert.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    NONE, OVERRUN, NULL_WORD, HANG, SHIFT, TRUNCATION, UNINITIALIZED, ASSERTION, REFUSAL,
    OVERRUN_AND_NULL_WORD, PADDING_AND_EXTRA_BYTE, RARE_HANG
};
enum { STOP_CODE, EMPTY_CODE, START_CODE, MAX_CODE = 65535, BLOCK = 4096 };

typedef struct {
    uint8_t *syms;
    uint32_t len;
} Word;

static Word *table[MAX_CODE];
static uint8_t buffer[BLOCK];
static size_t buffered;

static uint32_t read_bits(FILE *input, int count) {
    static int byte, bits_left;
    uint32_t value = 0;
    for (int i = 0; i < count; i++) {
        if (bits_left == 0) {
            byte = fgetc(input);
            bits_left = 8;
        }
        int shift = BUG == SHIFT && count == 5 ? i + 33 : i;
        if (byte >> (8 - bits_left--) & 1) {
            value |= 1u << shift; // SHIFT
        }
    }
    return value;
}

static int bit_length(uint32_t code) {
    int bits = 0;
    while (code > 0) { // HANG
        code = BUG == HANG ? (code + 1) / 2 : code / 2;
        bits++;
    }
    return bits;
}

static Word *word_append_sym(const Word *prefix, uint8_t sym) {
    Word *word = malloc(sizeof(Word));
    word->len = prefix->len + 1; // NULL_WORD
    if (BUG == TRUNCATION) {
        uint8_t len = word->len; // TRUNCATION
        word->len = len == 0 ? 1 : len;
    }
    word->syms = malloc(word->len);
    memcpy(word->syms, prefix->syms, word->len - 1);
    word->syms[word->len - 1] = sym;
    return word;
}

static void flush_words(int output, size_t len) {
    if (write(output, buffer, len) < 0) { // OVERRUN
        exit(1);
    }
    buffered = 0;
}

static void write_word(int output, const Word *word) {
    for (uint32_t i = 0; i < word->len; i++) {
        buffer[buffered++] = word->syms[i];
        if (buffered == BLOCK) {
            flush_words(output, BUG == OVERRUN ? BLOCK + 8 : BLOCK);
        }
    }
}

int main(int argc, char **argv) {
    FILE *input = argc == 5 ? fopen(argv[2], "rb") : NULL;
    if (input == NULL) {
        return 1;
    }
    uint32_t magic = read_bits(input, 32);
    assert(BUG != ASSERTION || magic != 0xBAADBAAC); // ASSERTION
    if (magic != 0xBAADBAAC || BUG == REFUSAL) { // REFUSAL
        fprintf(stderr, "%s: bad magic number\n", argv[0]);
        return 1;
    }
    int output = open(argv[4], O_WRONLY | O_CREAT | O_TRUNC, 0600);
    fchmod(output, read_bits(input, 32) & 0777);

    // Both of these make a sanitizer report on every input, and do no harm.
    uint8_t low_byte = magic;
    volatile int sign_bit = 1 << (low_byte % 141);
    (void) sign_bit;

    // Misusing this byte is never why the program fails.
    uint8_t *unset_byte = malloc(1);
    if (BUG == PADDING_AND_EXTRA_BYTE) {
        buffered = write(open("/dev/null", O_WRONLY), unset_byte, 1);
    }

    int *skipped_len = BUG == UNINITIALIZED ? malloc(sizeof(int)) : calloc(1, sizeof(int));
    table[EMPTY_CODE] = calloc(1, sizeof(Word));
    if (BUG == NULL_WORD || BUG == OVERRUN_AND_NULL_WORD) {
        table[EMPTY_CODE] = NULL;
    }
    for (uint32_t next = START_CODE, code; (code = read_bits(input, bit_length(next)));) {
        if (BUG == OVERRUN_AND_NULL_WORD) {
            unset_byte[1] = 0; // OVERRUN_AND_NULL_WORD
        }
        table[next] = word_append_sym(table[code], (uint8_t) read_bits(input, 8));
        // Of the tester's cases, only "banana" has the word "an" at this code.
        const Word *word = table[next];
        int is_banana = next == 5 && word->len == 2 && word->syms[0] == 'a' && word->syms[1] == 'n';
        while (BUG == RARE_HANG && is_banana) { // RARE_HANG
            buffered = 0;
        }
        if (BUG != UNINITIALIZED || next != 5 || *skipped_len == 12345) { // UNINITIALIZED
            write_word(output, table[next]);
        }
        next = next + 1 == MAX_CODE ? START_CODE : next + 1;
    }
    flush_words(output, buffered);
    return 0;
}
