// The package ships no types. This is the part that convex.ts uses.
declare module 'scs-solver' {
  interface Settings {
    epsAbs: number;
    epsRel: number;
    maxIters: number;
    verbose: number;
    delete?(): void;
  }

  interface Scs {
    ScsSettings: new () => Settings;
    setDefaultSettings(settings: Settings): void;
    solve(
      data: { m: number; n: number; A_x: number[]; A_i: number[]; A_p: number[]; b: number[]; c: number[] },
      cone: { z: number; l: number; q: number[]; qsize: number },
      settings: Settings,
    ): { x: number[]; statusVal: number };
  }

  export default function load(): Promise<Scs>;
}
