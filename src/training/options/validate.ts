/* Checks options against a schema, with messages for people. */
import type { z } from 'zod';
import { KakariError } from '../../base/errors.js';

type Issue = z.core.$ZodIssue;

function remedyFor(issue: Issue): string {
  switch (issue.code) {
    case 'invalid_value':
      return `Give one of ${issue.values.join(', ')}`;
    case 'too_small':
      return `Give ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}`;
    case 'too_big':
      return `Give at most ${issue.maximum}`;
    case 'invalid_type':
      return `Give ${{ int: 'a whole number', array: 'a list', object: 'an object' }[issue.expected as string] ?? `a ${issue.expected}`}`;
    default:
      return issue.message;
  }
}

/** Checks a value against a schema, and puts the first fault in the user's terms. */
export function validate<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value, { reportInput: true });
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const name = issue.path.join('.');
  if (issue.code === 'unrecognized_keys') {
    throw new KakariError(`there is no option ${name && `${name}.`}${issue.keys[0]}`, 'Check its spelling');
  }
  const given = typeof issue.input === 'number' ? String(issue.input) : JSON.stringify(issue.input);
  const cause = given === undefined ? 'is missing' : `cannot be ${given.slice(0, 60)}`;
  throw new KakariError(`${name || 'the value'} ${cause}`, remedyFor(issue));
}
