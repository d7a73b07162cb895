/* Opens any kind of machine for scoring. */
import { expandedScore } from './svm/expansion.js';
import { gatedScore } from './svm/gate.js';
import { networkScorer } from './network/network.js';
import { SupportTable } from '../engines/simd/support-table.js';
import type { KernelMachine, Machine, Scorer } from './machine.js';
import { weightScore } from './online/weights.js';

function kernelScorer(machine: KernelMachine, threads: number): Scorer {
  let table: SupportTable | undefined;
  return {
    score: (rows, out) => (table ??= SupportTable.of(machine, threads)).score(rows, out),
    close: () => table?.runtime.close(),
  };
}

/** Whether its `scoreRow` scores every row. */
export const isImmediate = ({ kind }: Machine): boolean => kind !== 'kernel' && kind !== 'gated';

export function openScorer(machine: Machine, threads: number): Scorer {
  switch (machine.kind) {
    case 'kernel':
      return kernelScorer(machine, threads);
    case 'expanded':
      return { scoreRow: expandedScore(machine) };
    case 'network':
      return networkScorer(machine);
    case 'gated':
      return { ...kernelScorer(machine.exact, threads), scoreRow: gatedScore(machine) };
    case 'weights':
      return { scoreRow: weightScore(machine) };
  }
}
