// Writes the bulk of programs/statechart.c. It is the same every time.
const REGIONS = 12;
const STATES = 16;
/** As in programs/statechart.c. */
const SIGNALS = 32;
const EVENTS = 8;

export function statechartHeader(): string {
  let seed = 1;
  const below = (limit: number): number => (seed = (seed * 48_271) % 0x7fff_ffff) % limit;
  const oneOf = (...choices: string[]): string => choices[below(choices.length)];
  const input = (): string => `chart->input[${below(SIGNALS)}]`;
  const output = (): string => `chart->output[${below(SIGNALS)}]`;
  const flag = (): string => `(1u << ${below(32)})`;
  const guard = (): string =>
    oneOf(
      `${input()} > ${below(120)}`,
      `${input()} + ${input()} < ${-below(100)}`,
      `${output()} >= ${input()}`,
      `(chart->flags & ${flag()})`,
      `chart->state[${below(REGIONS)}] < ${1 + below(STATES / 2)}`,
    );
  const action = (): string =>
    oneOf(
      `${output()} = saturate(${output()} + ${input()} * ${1 + below(9)});`,
      `${output()} = (${output()} * ${1 + below(7)} + ${input()}) / 8;`,
      `${output()} = ${below(500)};`,
      `chart->flags ^= ${flag()};`,
      `send(chart, ${below(EVENTS)});`,
    );
  const state = (region: number, number: number): string => {
    const goTo = (next: number): string =>
      `{ ${action()} ${action()} chart->state[${region}] = ${next}; chart->ticks[${region}] = 0; }`;
    return `  case ${number}:
    if (event == ${below(EVENTS)} && ${guard()}) ${goTo(below(STATES))}
    else if (${guard()} && ${guard()} && ${guard()}) ${goTo(below(STATES))}
    else if (++chart->ticks[${region}] > ${2 + below(30)}) ${goTo((number + 1) % STATES)}
    else ${action()}
    break;\n`;
  };
  const each = (count: number, write: (n: number) => string): string =>
    Array.from({ length: count }, (_, n) => write(n)).join('');
  const regions = each(REGIONS, (region) => {
    const states = each(STATES, (number) => state(region, number));
    return `static void region_${region}(Chart *chart, int event) {\n  switch (chart->state[${region}]) {\n${states}  }\n}\n\n`;
  });
  return `${regions}static void step(Chart *chart, int event) {\n${each(REGIONS, (n) => `  region_${n}(chart, event);\n`)}}\n`;
}
