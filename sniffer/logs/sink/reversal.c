#include "sniffer/logs/sink/reversal.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum {
    BLOCK_SIZE = 2 * 1024 * 1024
};

/* A group is entries, each followed by its data, and then its own size. A block is groups, and in the file it
 * is followed by its size too. So both can be read from the end. */
struct sicp_reversal {
    GByteArray *block;
    uint32_t group_start;
    uint32_t group_end;
    uint32_t next; /* within the group that is being taken */
    bool is_taking;
    FILE *file;
    unsigned filed_count;
    int failure;
};

sicp_reversal *sicp_reversal_new(void)
{
    sicp_reversal *reversal = g_new0(sicp_reversal, 1);

    reversal->block = g_byte_array_new();
    return reversal;
}

void sicp_reversal_free(sicp_reversal *reversal)
{
    if (reversal->file)
        fclose(reversal->file);
    g_byte_array_unref(reversal->block);
    g_free(reversal);
}

int sicp_reversal_failure(const sicp_reversal *reversal)
{
    return reversal->failure;
}

static bool check(sicp_reversal *reversal, bool has_succeeded)
{
    if (!has_succeeded && !reversal->failure)
        reversal->failure = errno ? errno : EIO;
    return !reversal->failure;
}

static void append_size(GByteArray *block, uint32_t size)
{
    g_byte_array_append(block, (const uint8_t *)&size, sizeof size);
}

static void end_group(sicp_reversal *reversal)
{
    if (reversal->block->len > reversal->group_start)
        append_size(reversal->block, reversal->block->len - reversal->group_start);
    reversal->group_start = reversal->block->len;
}

static void file_block(sicp_reversal *reversal)
{
    GByteArray *block = reversal->block;

    append_size(block, block->len);
    if (!reversal->file)
        reversal->file = tmpfile();
    check(reversal, reversal->file && fwrite(block->data, block->len, 1, reversal->file) == 1);
    reversal->filed_count++;
    reversal->group_start = g_byte_array_set_size(block, 0)->len;
}

void sicp_reversal_add(sicp_reversal *reversal, const sicp_log_entry *entry)
{
    if (!entry->continues || reversal->block->len >= 2 * BLOCK_SIZE) {
        end_group(reversal);
        if (reversal->block->len >= BLOCK_SIZE)
            file_block(reversal);
    }
    g_byte_array_append(reversal->block, (const uint8_t *)entry, sizeof *entry);
    g_byte_array_append(reversal->block, entry->data, entry->length);
}

/* Reads what ends at the file's position, and leaves the position at its start. */
static bool read_back(sicp_reversal *reversal, void *bytes, uint32_t size)
{
    return check(reversal, fseek(reversal->file, -(long)size, SEEK_CUR) == 0 &&
                               fread(bytes, 1, size, reversal->file) == size &&
                               fseek(reversal->file, -(long)size, SEEK_CUR) == 0);
}

static bool load_block(sicp_reversal *reversal)
{
    uint32_t size = 0;

    if (!reversal->filed_count || !read_back(reversal, &size, sizeof size))
        return false;
    reversal->filed_count--;
    reversal->group_start = size;
    return read_back(reversal, g_byte_array_set_size(reversal->block, size)->data, size);
}

bool sicp_reversal_take(sicp_reversal *reversal, sicp_log_entry *entry)
{
    if (!reversal->is_taking)
        end_group(reversal);
    reversal->is_taking = true;
    if (reversal->failure)
        return false;
    if (reversal->next == reversal->group_end) {
        uint32_t size = 0;

        if (!reversal->group_start && !load_block(reversal))
            return false;
        reversal->group_end = reversal->group_start - (uint32_t)sizeof size;
        memcpy(&size, reversal->block->data + reversal->group_end, sizeof size);
        reversal->next = reversal->group_start = reversal->group_end - size;
    }
    memcpy(entry, reversal->block->data + reversal->next, sizeof *entry);
    entry->data = reversal->block->data + reversal->next + sizeof *entry;
    reversal->next += (uint32_t)sizeof *entry + entry->length;
    return true;
}
