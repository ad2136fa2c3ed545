// What was worked out for a project and stands in files: taps and reports. All of it can be worked out again.
import {
  filesOfStep,
  filesOfTaps,
  resultFilesOf,
  type Project,
  type ProjectDesign,
  type ProjectVerification,
} from './schema.ts';

/** A step that has lost a file is undesigned. An EQ keeps its bands, and what they stood on. */
export function withoutLostResults(project: Project, has: (ref: string) => boolean): Project {
  if (resultFilesOf(project).every(has)) return project;
  const design = (own: ProjectDesign): ProjectDesign => ({
    ...own,
    steps: own.steps.map((step) =>
      filesOfStep(step).every(has)
        ? step
        : { ...step, result: undefined, basis: step.kind === 'eq' ? step.basis : undefined },
    ),
  });
  const whole = (pipeline: ProjectVerification['through']): typeof pipeline =>
    pipeline && filesOfTaps(pipeline).every(has) ? pipeline : undefined;
  const verification = (own: ProjectVerification): ProjectVerification => ({ ...own, through: whole(own.through) });
  return {
    ...project,
    designs: project.designs.map(design),
    exports: project.exports?.map((one) => ({ ...one, design: design(one.design), pipeline: whole(one.pipeline) })),
    verifications: project.verifications?.map(verification),
    bin: project.bin?.map((one) => {
      if (one.list === 'designs') return { ...one, entry: design(one.entry) };
      return one.list === 'verifications' ? { ...one, entry: verification(one.entry) } : one;
    }),
  };
}
