import { EvenroomError } from '../../../src/errors.ts';
import type { ReportedDesign } from '../../../src/formats/report/designs.ts';
import { settingsOf } from '../../../src/project/headroom.ts';
import { discreetAbout } from '../../../src/project/for-sending.ts';
import { firRequest } from '../../../src/project/requests.ts';
import type { Project, ProjectDesign } from '../../../src/project/schema.ts';
import { subsPairing, subsRequest } from '../../../src/project/subs-request.ts';
import { validate } from '../../../src/validate.ts';
import fir from '../fir/fir.ts';
import type { Context } from '../operation.ts';
import subs from '../subs/subs.ts';

function withBands(project: Project, design: ProjectDesign): ReportedDesign {
  const channels = design.channels.map(({ loudspeaker, bands }) => ({
    loudspeaker,
    bands: bands.filter(({ bypassed }) => !bypassed),
  }));
  return { name: design.name, settings: settingsOf(project, design), channels };
}

async function withFir(project: Project, design: ProjectDesign, context: Context): Promise<ReportedDesign> {
  const { name } = design;
  const request = firRequest(project, design);
  if (!request) return { name, refusal: 'A loudspeaker of this design has no ticked measurement.' };
  const result = await fir.run(validate(fir.options, { ...request, forDrawing: true }, 'A FIR setting'), context);
  const channels = result.channels.map((channel, k) => {
    const { frequencyHz, levelDb } = result.drawn![k]!.effect;
    const effect = { frequencyHz: Float64Array.from(frequencyHz), levelDb: Float64Array.from(levelDb) };
    return { ...channel, effect, loudspeaker: design.channels[k]!.loudspeaker };
  });
  return { name, settings: settingsOf(project, design), fir: result, channels };
}

async function withSubs(project: Project, design: ProjectDesign, context: Context): Promise<ReportedDesign> {
  const { name } = design;
  const request = subsRequest(project, design);
  const { seats, doubt } = subsPairing(project, design);
  if (!request) return { name, refusal: doubt ?? 'This design has fewer than two subwoofers.' };
  const { members } = design.subs!;
  return {
    name,
    aligned: await subs.run(validate(subs.options, request, 'A subwoofer setting'), context),
    loudspeakers: members.map(({ loudspeaker }) => loudspeaker),
    seats,
  };
}

/** What a project does not store is designed again, by the operation that the app asks. */
export async function reported(project: Project, design: ProjectDesign, context: Context): Promise<ReportedDesign> {
  const { name, kind = 'parametric' } = design;
  if (kind === 'parametric') return withBands(project, design);
  return (kind === 'subs' ? withSubs : withFir)(project, design, context).catch((error: unknown) => {
    if (error instanceof EvenroomError) return { name, refusal: discreetAbout(project)(error.message) };
    throw error;
  });
}
