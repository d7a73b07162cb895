/* How much of a run is done, and how long the rest will take. */
import type { Step } from './steps/step.js';

export interface Progress {
  /** The classifier being learnt. */
  readonly role: string;
  /** The share of the whole run, from 0 to 1. */
  readonly done: number;
  readonly epoch: number;
  /** Absent until there is enough to go on. */
  readonly secondsLeft?: number;
}

export type Stage = Pick<Step, 'role' | 'weight'>;

const weigh = (stages: readonly Stage[]): number => stages.reduce((sum, { weight }) => sum + weight, 0);

export class ProgressMeter {
  private shown = 0;
  private first?: { done: number; time: number };

  /** `stages` is all that takes time, in order. */
  constructor(private readonly stages: readonly Stage[]) {}

  /** `share` is how much of the stage is done. */
  read(stage: Stage, share: number, isResumable: boolean): Pick<Progress, 'done' | 'secondsLeft'> {
    const before = weigh(this.stages.slice(0, this.stages.indexOf(stage)));
    const done = (this.shown = Math.max(this.shown, (before + share * stage.weight) / weigh(this.stages)));
    const time = performance.now() / 1000;
    // A resumed run leaps ahead once its examples are made, which says nothing of its pace.
    if (!this.first || (isResumable && time - this.first.time < 0.05)) this.first = { done, time };
    const gained = done - this.first.done;
    return {
      done,
      secondsLeft: gained > 0.02 ? ((time - this.first.time) * (1 - done)) / gained : undefined,
    };
  }
}
