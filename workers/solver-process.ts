/* The process in which a worker's jobs are solved. */
import { answerParent } from './child-process.js';
import { Solver, type SolverEvent, type SolverRequest } from './solver.js';

const solver = new Solver();
answerParent<SolverRequest, SolverEvent>((...call) => solver.answer(...call));
