/* A linker's chores, with libiberty's hash tables, splay trees, Fibonacci heaps, obstacks, wildcards and MD5. */
#include "bench.h"
#include "fibheap.h"
#include "fnmatch.h"
#include "hashtab.h"
#include "md5.h"
#include "obstack.h"
#include "splay-tree.h"

#define obstack_chunk_alloc malloc
#define obstack_chunk_free free

enum { REFERENCES = 400 };

typedef struct {
  const char *name;
  int address, uses;
  fibnode_t rank;
} Symbol;

void *xmalloc(size_t size) { return malloc(size); }
void *xcalloc(size_t count, size_t size) { return calloc(count, size); }
void *xrealloc(void *old, size_t size) { return realloc(old, size); }
void xexit(int status) { exit(status); }

static hashval_t hash_symbol(const void *symbol) { return htab_hash_string(((const Symbol *)symbol)->name); }
static int is_same_symbol(const void *a, const void *b) { return strcmp(((const Symbol *)a)->name, ((const Symbol *)b)->name) == 0; }

static int digest_name(splay_tree_node node, void *digest) {
  const char *name = ((Symbol *)node->value)->name;
  md5_process_bytes(name, strlen(name), digest);
  return 0;
}

static void link_once(void) {
  static const char *const sections[] = {".text", ".data", ".rodata.str", ".bss"};
  static const char *const verbs[] = {"read", "write", "open", "close", "flush", "find"};
  static const char *const patterns[] = {".text.*", "*.read_[0-4]", ".ro*.f*_?", "*[!a-z]7"};
  struct obstack store;
  struct md5_ctx digest;
  uint32_t sum[4];
  htab_t by_name = htab_create(7, hash_symbol, is_same_symbol, NULL);
  splay_tree by_address = splay_tree_new(splay_tree_compare_ints, NULL, NULL);
  fibheap_t by_use = fibheap_new();
  obstack_init(&store);
  for (int i = 0; i < REFERENCES; i++) {
    char name[40];
    uint32_t bits = next_random();
    sprintf(name, "%s.%s_%d", sections[bits % COUNT(sections)], verbs[(bits >> 4) % COUNT(verbs)], (int)(bits >> 12 & 7));
    Symbol wanted = {name}, **slot = (Symbol **)htab_find_slot(by_name, &wanted, INSERT);
    if (!*slot) {
      Symbol *symbol = *slot = obstack_alloc(&store, sizeof *symbol);
      symbol->name = obstack_copy0(&store, name, strlen(name));
      symbol->address = (bits >> 20) * REFERENCES + i;
      symbol->uses = 0;
      symbol->rank = fibheap_insert(by_use, i, symbol);
      splay_tree_insert(by_address, symbol->address, (splay_tree_value)symbol);
    }
    fibheap_replace_key(by_use, (*slot)->rank, i - ++(*slot)->uses * REFERENCES);
    splay_tree_node below = splay_tree_predecessor(by_address, next_random() % (4096 * REFERENCES));
    if (below) absorb(below->key);
  }
  for (Symbol *symbol; (symbol = fibheap_extract_min(by_use));)
    for (int i = 0; i < COUNT(patterns); i++)
      if (fnmatch(patterns[i], symbol->name, 0) == 0) absorb(symbol->address + i);
  md5_init_ctx(&digest);
  splay_tree_foreach(by_address, digest_name, &digest);
  md5_finish_ctx(&digest, sum);
  for (int i = 0; i < 16; i++) absorb(((uint8_t *)sum)[i]);
  fibheap_delete(by_use);
  splay_tree_delete(by_address);
  htab_delete(by_name);
  obstack_free(&store, NULL);
}

int main(void) {
  for (int round = 0; round < ROUNDS; round++) link_once();
  return finish("symbols");
}
