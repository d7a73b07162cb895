import { expandedScore } from './compiled/expansion.js';
import { gatedScore } from './compiled/gate.js';
import { SupportTable } from './engines/simd/support-table.js';
import type { KernelMachine, Machine, Scorer } from './machine.js';
import { weightScorer } from './weights.js';

function kernelScorer(machine: KernelMachine, threads: number): Scorer {
  let table: SupportTable | undefined;
  return {
    score: (rows, out) => (table ??= SupportTable.of(machine, threads)).score(rows, out),
    close: () => table?.runtime.close(),
  };
}

export function openScorer(machine: Machine, threads: number): Scorer {
  switch (machine.kind) {
    case 'kernel':
      return kernelScorer(machine, threads);
    case 'expanded':
      return { ...kernelScorer(machine.exact, threads), quick: expandedScore(machine) };
    case 'gated':
      return { ...kernelScorer(machine.exact, threads), quick: gatedScore(machine) };
    case 'weights':
      return weightScorer(machine);
  }
}
