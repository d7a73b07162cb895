import { codeOf, KakariError } from './errors.js';

/** Loads a package that `kakari` depends on and `kakari-parser` leaves out. `user` is what needs it. */
export async function optionalPackage<T>(name: string, user: string): Promise<T> {
  try {
    return await import(name);
  } catch (error) {
    if (codeOf(error) !== 'ERR_MODULE_NOT_FOUND') throw error;
    throw new KakariError(`${user} needs the package ${name}`, `Run "npm install ${name}"`);
  }
}
