import { headroomByChannel } from '../../../src/design/headroom.ts';
import { EQ_VERDICTS } from '../../../src/findings/finding.ts';
import { findProblems } from '../../../src/findings/index.ts';
import { oneLine } from '../../../src/wording.ts';
import { HEADROOM_FLAGS, headroomShape, loadHeadroom } from '../design/headroom.ts';
import { defineOperation } from '../operation.ts';
import { loadSystem, SYSTEM_FLAGS, systemSchema } from './system.ts';

export default defineOperation({
  examples: ['evenroom findings L.wav R.wav', 'evenroom findings studio.evenroom --json'],
  options: systemSchema.extend(headroomShape),
  flags: [...SYSTEM_FLAGS, ...HEADROOM_FLAGS.filter(({ key }) => key !== 'highpass')],
  async run(options, { workspace, report }) {
    const { measurements: loaded, warnings } = await loadSystem(options, workspace);
    const names = [...new Set(loaded.map(({ loudspeaker }) => loudspeaker))];
    const headrooms = headroomByChannel(await loadHeadroom(options, workspace), names.length);
    const measurements = loaded.map((one) => ({
      ...one,
      headroom: headrooms[names.indexOf(one.loudspeaker)] ?? one.headroom,
    }));
    return {
      simulated: measurements.some(({ simulated }) => simulated),
      measurements: measurements.map(({ name, loudspeaker }) => ({ name, loudspeaker })),
      ...findProblems(measurements, (fraction) => report({ stage: 'Examining the room', fraction })),
      warnings,
    };
  },
  describe: ({ simulated, findings: found, notChecked }) =>
    [
      ...(simulated ? ['In the simulated room:'] : []),
      ...found.map(
        ({ text, eqHelps, advice }, k) => `${k + 1}. ${oneLine(text)}\n   ${EQ_VERDICTS[eqHelps]}. ${advice}`,
      ),
      ...(found.length === 0 ? ['Nothing stands out.'] : []),
      ...notChecked.map((text) => `Not checked. ${oneLine(text)}`),
    ].join('\n'),
});
