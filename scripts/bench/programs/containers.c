/* A small library of containers with callbacks: a balanced tree, a hash map, a growing vector, a heap and a sorted list. */
#include "bench.h"

enum { ITEMS = 600, KEYS = 1024 };

typedef struct Item {
  int key, weight, height;
  struct Item *child[2], *next;
} Item;

typedef int (*Order)(const Item *, const Item *);

static int by_key(const Item *a, const Item *b) { return a->key - b->key; }
static int by_weight(const Item *a, const Item *b) { return a->weight != b->weight ? a->weight - b->weight : by_key(a, b); }

static int height(const Item *tree) { return tree ? tree->height : 0; }

static Item *with_height(Item *tree) {
  int left = height(tree->child[0]), right = height(tree->child[1]);
  tree->height = 1 + (left > right ? left : right);
  return tree;
}

static Item *lift(Item *tree, int side) {
  Item *top = tree->child[side];
  tree->child[side] = top->child[!side];
  top->child[!side] = with_height(tree);
  return with_height(top);
}

static Item *balance(Item *tree) {
  int lean = height(tree->child[1]) - height(tree->child[0]), side = lean > 0;
  if (abs(lean) < 2) return with_height(tree);
  Item *heavy = tree->child[side];
  if (height(heavy->child[!side]) > height(heavy->child[side])) tree->child[side] = lift(heavy, !side);
  return lift(tree, side);
}

static Item *tree_insert(Item *tree, Item *item, Order order) {
  if (!tree) {
    item->child[0] = item->child[1] = NULL;
    return with_height(item);
  }
  int side = order(item, tree) > 0;
  tree->child[side] = tree_insert(tree->child[side], item, order);
  return balance(tree);
}

static Item *tree_remove(Item *tree, const Item *item, Order order) {
  if (tree != item) {
    int side = order(item, tree) > 0;
    tree->child[side] = tree_remove(tree->child[side], item, order);
    return balance(tree);
  }
  if (!tree->child[0] || !tree->child[1]) return tree->child[!tree->child[0]];
  Item *heir = tree->child[1];
  while (heir->child[0]) heir = heir->child[0];
  heir->child[1] = tree_remove(tree->child[1], heir, order);
  heir->child[0] = tree->child[0];
  return balance(heir);
}

static void tree_visit(Item *tree, void (*visit)(void *, Item *), void *context) {
  for (; tree; tree = tree->child[1]) {
    tree_visit(tree->child[0], visit, context);
    visit(context, tree);
  }
}

typedef struct {
  Item **items;
  int count, room;
} Vector;

static void vector_push(Vector *vector, Item *item) {
  if (vector->count == vector->room) vector->items = realloc(vector->items, (vector->room += vector->room / 2 + 4) * sizeof item);
  vector->items[vector->count++] = item;
}

static void heap_push(void *context, Item *item) {
  Vector *heap = context;
  int at = heap->count;
  vector_push(heap, item);
  for (; at > 0 && by_weight(item, heap->items[(at - 1) / 2]) < 0; at = (at - 1) / 2) heap->items[at] = heap->items[(at - 1) / 2];
  heap->items[at] = item;
}

static Item *heap_pop(Vector *heap) {
  Item **items = heap->items, *least = items[0], *last = items[--heap->count];
  int at = 0;
  for (int child; (child = 2 * at + 1) < heap->count; at = child) {
    if (child + 1 < heap->count && by_weight(items[child + 1], items[child]) < 0) child++;
    if (by_weight(last, items[child]) <= 0) break;
    items[at] = items[child];
  }
  items[at] = last;
  return least;
}

/* The map is a vector of chains. Gives the link that holds the key's item, or the null link where it belongs. */
static Item **map_find(const Vector *map, int key) {
  Item **link = &map->items[key * 2654435761u % map->room];
  while (*link && (*link)->key != key) link = &(*link)->next;
  return link;
}

static void map_add(Vector *map, Item *item) {
  if (map->count >= 2 * map->room) {
    Vector larger = {calloc(3 * map->room + 2, sizeof item), 0, 3 * map->room + 2};
    for (int i = 0; i < map->room; i++)
      for (Item *old = map->items[i], *next; old; old = next) next = old->next, map_add(&larger, old);
    free(map->items);
    *map = larger;
  }
  item->next = NULL;
  *map_find(map, item->key) = item;
  map->count++;
}

static Item *list_sort(Item *list, Order order) {
  if (!list || !list->next) return list;
  Item *halves[2] = {NULL, NULL}, *sorted, **tail = &sorted;
  for (int side = 0; list; side ^= 1) {
    Item *item = list;
    list = item->next;
    item->next = halves[side];
    halves[side] = item;
  }
  for (int side = 0; side < 2; side++) halves[side] = list_sort(halves[side], order);
  while (halves[0] && halves[1]) {
    Item **least = &halves[order(halves[0], halves[1]) > 0];
    *tail = *least;
    tail = &(*least)->next;
    *least = *tail;
  }
  *tail = halves[!halves[0]];
  return sorted;
}

int main(void) {
  static Item pool[ITEMS];
  for (int round = 0; round < ROUNDS; round++) {
    Vector map = {calloc(7, sizeof(Item *)), 0, 7}, heap = {0};
    Item *tree = NULL, *list = NULL;
    Order order = round % 2 ? by_key : by_weight;
    for (int used = 0; used < ITEMS;) {
      uint32_t bits = next_random();
      Item **link = map_find(&map, bits % KEYS), *item = *link;
      if (item) {
        *link = item->next;
        map.count--;
        tree = tree_remove(tree, item, order);
      } else {
        item = &pool[used++];
        *item = (Item){bits % KEYS, bits >> 20};
        map_add(&map, item);
        tree = tree_insert(tree, item, order);
      }
    }
    tree_visit(tree, heap_push, &heap);
    while (heap.count > 0) {
      Item *item = heap_pop(&heap);
      absorb(item->key + item->height);
      item->next = list;
      list = item;
    }
    for (list = list_sort(list, round % 3 ? by_key : by_weight); list; list = list->next) absorb(list->weight);
    free(map.items);
    free(heap.items);
  }
  return finish("containers");
}
