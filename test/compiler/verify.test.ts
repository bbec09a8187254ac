import { expect, it } from 'vitest';
import { loadMachine } from '../../api/index.js';
import { compile } from '../../runtime/compiler/compile.js';
import { Values } from '../../runtime/compiler/ir/values.js';
import { PASSES } from '../../runtime/compiler/passes/passes.js';
import { requestFor } from './support.js';

const rv32 = loadMachine('rv32');
const request = requestFor(
  rv32,
  `     la s0, data
top:    li t0, 50
loop:   lw s1, 0(s0)
        add t1, s0, s1
        lw t1, 0(t1)
        addi t0, t0, -1
        bnez t0, loop
        j top
        .data
data:   .space 1024`,
);

const without = (kind) => (block) => (block.statements = block.statements.filter((it) => it.kind !== kind));
const adding = (statement) => (block) => (block.statements = [statement(block.values), ...block.statements]);
const changing = (fields) => (_, node) => (node.block = { ...node.block, ...fields(node.block) });

it.each([
  ['a block ends in', changing(({ branches }) => ({ branches: branches.toReversed() }))],
  ['a value belongs to one block', adding(() => ({ kind: 'stall', cycles: new Values().yes }))],
  ['a value that is read from memory', without('define')],
  ['conditions, addresses', adding((values) => ({ kind: 'save', slot: 5, value: values.i64(1n) }))],
  ['a changed register is saved', without('save')],
  ['a side exit lies within', changing(() => ({ steps: [] }))],
  ['`mostCycles`', changing(({ mostCycles }) => ({ mostCycles: mostCycles - 1 }))],
  ['a node has a transfer', (_, node) => node.transfers.pop()],
  ['each use of a value', (_, node) => node.uses.fill(0)],
  ['an unsaved slot is held', (_, node) => (node.held = new Set())],
  ['the nodes are those', (_, node, region) => (region.nodes = region.nodes.filter((it) => it !== node))],
  ['each node is in the order', (_, __, { items }) => items[0].body.reverse()],
  ['a loop is entered only', (_, node) => (node.smallLoop.entries = [])],
  ['a small loop has one entry', (_, __, { items, strides }) => strides.set(items[0], {})],
  ['the entry, each header', (_, node, { fuelChecks }) => fuelChecks.set(node, fuelChecks.get(node) - 1)],
  ['the edges without a counter', (_, node, { flow }) => flow.lead.set(node, flow.lead.get(node) + 1)],
])('notices a pass that breaks "%s"', (claim, damage) => {
  const run = (region) => {
    const node = region.nodes.find(({ smallLoop }) => smallLoop);
    damage(node.block, node, region);
    return true;
  };
  const passes = [...PASSES, { name: 'damage', tier: 2, run }];
  expect(() => compile(rv32, request, { passes, verify: true })).toThrow(
    new RegExp(`^after damage, at 0x\\w+, it is not so that ${claim}`),
  );
});
