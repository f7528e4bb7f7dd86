/* A QEMU plugin that counts the instructions between two addresses.
 *
 * Arguments: begin=ADDRESS, end=ADDRESS, out=FILE, and watch=ADDRESS up to MOST_WATCHED times.
 * Each time `end` is reached it writes "call COUNT ADDRESS SEEN", with the busiest block's address
 * and whether a watched one was run, and at exit "block ADDRESS COUNT" for each translated block.
 */
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Debian ships no qemu-plugin.h. */
struct qemu_plugin_tb;
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id,
                                           void (*call)(uint64_t, struct qemu_plugin_tb *));
void qemu_plugin_register_vcpu_tb_exec_cb(struct qemu_plugin_tb *tb, void (*call)(unsigned, void *),
                                          int flags, void *data);
void qemu_plugin_register_atexit_cb(uint64_t id, void (*call)(uint64_t, void *), void *data);
size_t qemu_plugin_tb_n_insns(const struct qemu_plugin_tb *tb);
uint64_t qemu_plugin_tb_vaddr(const struct qemu_plugin_tb *tb);

int qemu_plugin_version = 1; /* QEMU 7 and 8 */

#define MOST_WATCHED 8

typedef struct block {
    uint64_t address, length, executed;
    uint64_t call, in_call; /* the last call that ran this block, and its count there */
    bool is_watched;
    struct block *next;
} block;

static block *blocks;
static uint64_t begin, end, count, calls;
static uint64_t watched[MOST_WATCHED];
static size_t watched_count;
static const block *busiest;
static bool counting, seen;
static FILE *out;

static void on_execute(unsigned cpu, void *data)
{
    (void)cpu;
    block *const now = data;
    if (now->address == begin) {
        counting = true;
        seen = false;
        count = 0;
        calls++;
        busiest = now;
    } else if (counting && now->address == end) {
        counting = false;
        fprintf(out, "call %" PRIu64 " %" PRIu64 " %d\n", count, busiest->address, seen);
    } else if (counting) {
        seen |= now->is_watched;
        count += now->length;
        now->executed += now->length;
        now->in_call = (now->call == calls ? now->in_call : 0) + now->length;
        now->call = calls;
        busiest = now->in_call > busiest->in_call ? now : busiest;
    }
}

static void on_translate(uint64_t id, struct qemu_plugin_tb *tb)
{
    (void)id;
    block *const added = malloc(sizeof *added);
    if (added == NULL) {
        abort();
    }
    *added = (block){qemu_plugin_tb_vaddr(tb), qemu_plugin_tb_n_insns(tb), 0, 0, 0, false, blocks};
    for (size_t i = 0; i < watched_count; i++) {
        added->is_watched |= added->address == watched[i];
    }
    blocks = added;
    qemu_plugin_register_vcpu_tb_exec_cb(tb, on_execute, 0, added);
}

static void on_finish(uint64_t id, void *data)
{
    (void)id;
    (void)data;
    for (const block *each = blocks; each != NULL; each = each->next) {
        fprintf(out, "block %" PRIu64 " %" PRIu64 "\n", each->address, each->executed);
    }
    fflush(out);
}

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv)
{
    (void)info;
    for (int i = 0; i < argc; i++) {
        sscanf(argv[i], "begin=%" SCNu64, &begin);
        sscanf(argv[i], "end=%" SCNu64, &end);
        if (watched_count < MOST_WATCHED &&
            sscanf(argv[i], "watch=%" SCNu64, &watched[watched_count]) == 1) {
            watched_count++;
        }
        if (strncmp(argv[i], "out=", 4) == 0) {
            out = fopen(argv[i] + 4, "w");
        }
    }
    qemu_plugin_register_vcpu_tb_trans_cb(id, on_translate);
    qemu_plugin_register_atexit_cb(id, on_finish, NULL);
    return out == NULL;
}
