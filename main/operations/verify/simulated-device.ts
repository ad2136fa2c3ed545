// The part of "measure" that puts an equalizer in front of the simulated room's loudspeakers.
import * as z from 'zod';
import { badOption } from '../../../src/errors.ts';
import { throughDevice } from '../../../src/verify/device.ts';
import { DEVICE_FAULTS } from '../../../src/verify/faults.ts';
import type { DeviceRecorder } from '../../audio/record.ts';
import { loadPresetOrFir } from '../fir/load.ts';
import type { Flag, Workspace } from '../operation.ts';

const schema = z.object({ simulatePreset: z.string().optional(), simulateFault: z.enum(DEVICE_FAULTS).optional() });
export const simulatedDeviceShape = schema.shape;

export const simulatedDeviceFlags: Flag[] = [
  {
    usage: '--simulate-preset <PRESET>',
    key: 'simulatePreset',
    help: 'in the simulated room, play through this preset',
  },
  { usage: '--simulate-fault <NAME>', key: 'simulateFault', help: `load it wrongly: ${DEVICE_FAULTS.join(', ')}` },
];

export async function withSimulatedDevice(
  recorder: DeviceRecorder,
  { simulatePreset, simulateFault }: z.output<typeof schema>,
  workspace: Workspace,
): Promise<DeviceRecorder> {
  if (simulatePreset === undefined && simulateFault === undefined) return recorder;
  if (simulatePreset === undefined) throw badOption('A simulated fault needs a preset to get wrong. Give that too.');
  if (!recorder.simulated) {
    throw badOption(
      'Only the simulated room can load a preset. Load it into your own device, and measure through that.',
    );
  }
  const { preset } = await loadPresetOrFir({ preset: simulatePreset }, workspace);
  // With the same noise, a device that changes nothing would repeat the first take, like a file given twice.
  const later = recorder.withOtherNoise?.() ?? recorder;
  return {
    ...later,
    record: (playback, onLevel) => later.record(throughDevice(playback, preset, simulateFault), onLevel),
  };
}
