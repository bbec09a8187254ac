import { Random } from '../../runtime/tools/fuzz/random.js';

/** A small interlocked machine with a random pipeline and a random mixture of timing features. */
export function randomMachine(seed: number): string {
  const random = new Random(seed);
  const between = (least, most) => random.between(least, most);
  const pick = (choices) => choices[random.below(choices.length)];
  const maybe = (chance, text) => (random.chance(chance) ? text : '');

  const last = between(0, 5);
  const issue = between(0, Math.min(last, 2));
  const execute = Math.min(issue + between(0, 1), last);
  const access = Math.min(execute + between(0, 1), last);
  const jump = pick([issue, execute, execute, access]);
  const slots = jump <= issue + 1 && random.chance(0.25) ? 1 : 0;
  const shape = pick(['scalar', 'scalar', 'paired', 'paired', 'bundles']);
  const width = shape === 'paired' ? between(2, 3) : 1;
  const [X, M, J] = [execute, access, Math.max(jump, access - 1)].map((stage) => `S${stage}`);
  const p = shape === 'bundles' ? 'p' : '0';

  const fixedHold = () =>
    `<hold stage="S${between(width > 1 ? issue : 0, last)}" cycles="${between(2, 5)}" cause="fixed"/>`;
  const length = () => pick(['1 + u1(a)', 'a > 0 ? 2 : 9', '1 + u2(a)', '1 + u6(a)', 'a == 0 ? 1 : 3']);
  const latency = () => maybe(0.4, `latency="${pick([between(2, 6), length()])}"`);
  const timing = () =>
    maybe(0.25, fixedHold()) +
    maybe(0.25, `<code at="S${between(execute, last)}">hold(varying, ${length()} - 1)</code>`) +
    maybe(0.1, `<code at="S${between(execute, last)}">stall(frozen, u2(a))</code>`) +
    maybe(0.35, `<uses unit="${pick(['one', 'two'])}" stage="${X}" cycles="${pick([1, 2, 4, length()])}"/>`);
  const redirect = () => maybe(0.2, `redirectCycles="${between(0, 4)}"`);

  let opcode = 0;
  const instruction = (mnemonic, syntax, body, attributes = '') => {
    const code = (opcode++).toString(2).padStart(5, '0');
    const fields = ['rd', 'ra', 'rb'].map((name) => (syntax.includes(name) ? name : '000')).join(' ');
    const number = /\b(n|target)\b/.exec(syntax)?.[1];
    const encoding = number ? `${number} ${p} ${fields} ${code} 1` : `${p} ${fields} ${code} 0`;
    const alone = width > 1 ? maybe(0.1, 'issuesAlone="true"') : '';
    return `<instruction mnemonic="${mnemonic}" syntax="${syntax}" encoding="${encoding}" ${attributes} ${alone}>${body}</instruction>`;
  };
  const reading = `<code at="${X}">a = %ra</code>`;
  const computing = (result) =>
    `${reading}<code at="${pick([X, X, M])}" ${latency()}>%rd = s32(${result})</code>${timing()}`;
  const jumping = (code) =>
    `<code at="${J}">a = %ra; ${code}</code>${maybe(0.2, fixedHold())}${maybe(0.2, `<code at="${J}">hold(varying, u1(a))</code>`)}`;

  const predictorStage = between(0, issue);
  const targets = predictorStage === 0 || random.chance(0.3) ? 'targets="4"' : '';
  const predictor = pick([
    '',
    `<predictor stage="S${predictorStage}" ${targets} direction="${pick(['backward', 'always'])}" returnStack="${between(0, 2)}"/>`,
    `<predictor stage="S${predictorStage}" ${targets} direction="counters" entries="4" history="${between(0, 2)}" returnStack="2"/>`,
    `<predictor stage="S${predictorStage}">
       <table name="seen" type="u16" entries="2"/> <table name="mood" type="s3" reset="1"/>
       <predict>if (mood > 0) pc = seen[pc >> 1]</predict>
       <update>if (taken) seen[pc >> 1] = u16(target); mood = s3(mood + 1); if (mispredicted) mood = s3(mood + seen[0])</update>
       <update for="trap">mood = 0</update>
     </predictor>`,
  ]);
  const queueWidth = pick([2, 4, 8]);
  const longest = shape === 'bundles' ? 12 : 4;

  return `<machine name="random${seed}" format="1">
    <memory name="mem" unit="8" size="16384">
      ${maybe(0.3, `<waitStates from="0" to="63" fetch="${between(0, 2)}" load="1" store="${between(0, 3)}" cause="slow"/>`)}
      ${maybe(0.3, '<waitStates from="4096" to="12287" load="2" store="1" cause="far"/>')}
    </memory>
    <registers name="r" count="8" type="s32" zero="0"/>
    <pipeline kind="interlocked" stages="${Array.from({ length: last + 1 }, (_, i) => `S${i}`).join(' ')}" issue="S${issue}"
              delaySlots="${slots}" issueWidth="${width}" forwarding="${random.chance(0.8) ? 'on' : 'off'}"/>
    ${shape === 'bundles' ? '<bundles size="3" parallelBit="15" writes="any"/>' : ''}
    ${maybe(0.5, `<fetchQueue width="${queueWidth}" depth="${queueWidth + longest - 2 + 2 * between(0, 2)}" cause="fetch"/>`)}
    ${predictor}
    <unit name="one"/> <unit name="two" count="2"/> <stall cause="varying"/> <stall cause="frozen"/>
    ${maybe(0.6, `<trap ${redirect()}>if (faultKind == load) { r6 += 1; pc = nextPc }</trap>`)}
    <operandKind name="REG" registers="r"/> <operandKind name="NUMBER" type="s16"/>
    <operandKind name="TARGET" type="s17" align="2" relative="pc"/>
    <operand name="rd ra rb" kind="REG"/> <operand name="n" kind="NUMBER"/> <operand name="target" kind="TARGET"/>
    ${instruction('addi', 'rd, ra, n', `<code at="${X}">%rd = %ra + %n</code>`)}
    ${instruction('add', 'rd, ra, rb', computing('a + %rb'))}
    ${instruction('xor', 'rd, ra, rb', computing('a ^ %rb'))}
    ${instruction('half', 'rd, ra', computing('a >> 1'))}
    ${instruction('muli', 'rd, ra, n', computing('a * %n'))}
    ${instruction('copyif', 'rd, ra, rb', `${reading}<code at="${X}">if (%rb == 0) cancel</code><code at="${M}">%rd = a</code>${timing()}`)}
    ${instruction('clock', 'rd, ra', `${reading}<code at="${X}">%rd = s32(cycles() + instructions())</code>${timing()}`)}
    ${instruction('ld', 'rd, n(ra)', `${reading}<code at="${M}" ${latency()}>%rd = mem.s32[a + %n]</code>${timing()}`)}
    ${instruction('st', 'rb, n(ra)', `${reading}<code at="${M}">mem.s32[a + %n] = %rb</code>${timing()}`)}
    ${instruction('bnz', 'ra, target', jumping('if (a != 0) pc = %target'), redirect())}
    ${instruction('blz', 'ra, target', jumping('if (0 > a) pc = %target'), redirect())}
    ${instruction('go', 'target', `<code at="${J}">pc = %target</code>`, redirect())}
    ${instruction('call', 'rd, target', `<code at="${J}">%rd = afterSlots(${slots}); call(%target)</code>`)}
    ${instruction('ret', 'ra', jumping('ret(u32(a))'), redirect())}
  </machine>`;
}
