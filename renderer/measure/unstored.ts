import { EvenroomError } from '../../src/errors.ts';

/** A take that the page holds, because the project's folder would not take its files. */
export class Unstored<Result> extends EvenroomError {
  readonly files: readonly File[];
  /** Tries again, and gives what the measurement would have given. */
  readonly store: () => Promise<Result>;

  constructor(cause: EvenroomError, files: readonly File[], store: () => Promise<Result>) {
    super('cannot-save', cause.message);
    this.files = files;
    this.store = store;
  }
}

/** Uploads the files and goes on with their references. If that fails, they are not lost. */
export function storing<Result>(
  files: readonly File[],
  upload: (file: File) => Promise<string>,
  finish: (refs: string[]) => Result | Promise<Result>,
): Promise<Result> {
  const store = async (): Promise<Result> => {
    const refs = await Promise.all(files.map(upload)).catch((error: unknown) => {
      throw error instanceof EvenroomError ? new Unstored(error, files, store) : error;
    });
    return finish(refs);
  };
  return store();
}
