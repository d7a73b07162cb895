import { expandedScore } from './quick/expansion.js';
import { gatedScore } from './quick/gate.js';
import { networkScore } from './quick/network.js';
import { SupportTable } from './engines/simd/support-table.js';
import type { KernelMachine, Machine, Scorer } from './machine.js';
import { weightScore } from './weights.js';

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
      return { quick: expandedScore(machine) };
    case 'network':
      return { quick: networkScore(machine) };
    case 'gated':
      return { ...kernelScorer(machine.exact, threads), quick: gatedScore(machine) };
    case 'weights':
      return { quick: weightScore(machine) };
  }
}
