/** Why something was refused. Programs branch on the code; people read the message. */
export type ErrorCode =
  | 'bad-option'
  | 'bad-file'
  | 'too-large'
  | 'not-found'
  | 'cannot-save'
  | 'conflict'
  | 'newer-version'
  | 'no-time-base'
  | 'unsafe-preset'
  | 'clipping'
  | 'silence'
  | 'lost-samples'
  | 'disturbed'
  | 'device-busy'
  | 'device-missing'
  | 'device-unplugged'
  | 'device-unsupported'
  | 'audio-unavailable'
  | 'cancelled'
  | 'unreachable'
  | 'internal';

/** An expected refusal. Its message names the cause and the remedy, and is fit to show as it is. */
export class EvenroomError extends Error {
  override readonly name = 'EvenroomError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** For a preset that must not reach a device. */
export function unsafe(message: string): EvenroomError {
  return new EvenroomError('unsafe-preset', message);
}

export function badOption(message: string): EvenroomError {
  return new EvenroomError('bad-option', message);
}

export function cancelledError(): EvenroomError {
  return new EvenroomError('cancelled', 'Stopped. Nothing was saved.');
}
