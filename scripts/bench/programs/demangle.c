/* libiberty turns the symbols of C++ functions back into declarations. */
#include "bench.h"
#include "demangle.h"

#define PICK(array) (array)[next_random() % COUNT(array)]

static const char *const scopes[] = {"5cache", "8pipeline", "4core6detail", "12_GLOBAL__N_1", "2io6Stream"};
static const char *const members[] = {"4read", "5flush", "6insert", "C2", "D1", "pl", "ix", "cl", "aS"};

static char *append(char *end, const char *text) { return strcpy(end, text) + strlen(text); }

static char *append_type(char *end, int depth) {
  static const char *const simple[] = {"i", "j", "b", "c", "d", "m", "x", "Ss", "So", "4Line", "N4core4WordE"};
  static const char *const around[][2] = {{"P", ""},    {"PK", ""},      {"St6vectorI", "SaIiEE"},  {"St4pairIi", "E"},
                                          {"PF", "ijE"}, {"PA16_", ""},  {"St5arrayI", "Lm8EE"},    {"M4Line", ""},
                                          {"St8functionIFv", "EE"},      {"St3mapISs", "St4lessISsEE"}};
  if (depth > 3 || next_random() % 3 == 0) return append(end, PICK(simple));
  const char *const *parts = PICK(around);
  return append(append_type(append(end, parts[0]), depth + 1), parts[1]);
}

static void make_symbol(char *end) {
  end = append(end, next_random() % 4 ? "_ZN" : "_ZNK");
  end = append(end, PICK(scopes));
  end = append(append_type(append(end, "5TableI"), 1), "E");
  end = append(append(end, PICK(members)), "E");
  for (int parameters = 1 + next_random() % 4; parameters > 0; parameters--)
    end = next_random() % 5 ? append_type(end, 0) : append(end, "RKS_");
}

int main(void) {
  char symbol[1024];
  for (int round = 0; round < ROUNDS; round++)
    for (int i = 0; i < 10; i++) {
      make_symbol(symbol);
      char *declaration = cplus_demangle_v3(symbol, DMGL_PARAMS | DMGL_ANSI | (i % 2 ? DMGL_VERBOSE : 0));
      if (!declaration) return 1;
      for (const char *c = declaration; *c; c++) absorb(*c);
      free(declaration);
    }
  return finish("demangle");
}
