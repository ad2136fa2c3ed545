// Holds a preset to a device's limits. Nothing is dropped: what does not fit is refused by name.
import { firstOrderShelfQ } from '../../design/eq/sequential/section.ts';
import { badOption, unsafe, type EvenroomError } from '../../errors.ts';
import { FILTER_LABELS, hasGain, hasQ, rawFilter, type Filter } from '../../filters/band.ts';
import { channelSlots, channelTags, indexOfChannel } from '../../filters/channels.ts';
import { holdsType, type Device, type Scale } from '../../filters/device.ts';
import { CLIPPING_TOLERANCE_DB } from '../../filters/peak-gain.ts';
import { onChannel, pathsOf, presetAtRate, type ChannelName } from '../../filters/preset.ts';
import { onSteps, qControl, shownQ } from '../../filters/steps.ts';
import { roundTo } from '../../numeric/statistics.ts';
import { fitSliders } from '../rounding/sliders.ts';
import { formatHz } from '../../wording.ts';
import { listed, loudestDb, mapFilters, outputsOf, type Content, type ExportFormat } from './format.ts';

export const REDESIGN = 'Design it again for this device.';

/** A Q of 0.7 will do where a device has only 0.707. */
const Q_SLACK = 0.02;

export function nameOf({ type, frequencyHz }: Filter): string {
  return `${FILTER_LABELS[type].toLowerCase()} at ${formatHz(frequencyHz)}`;
}

/** Whether a preset's channels each need a file of their own. */
export function needsSplitting(preset: Content, { channels = Infinity }: Device): boolean {
  return preset.channels !== undefined && outputsOf(preset).length > channels;
}

/** A name must tell the file where its channel is, unless a person reads it. */
function checkNames({ channels = [] }: Content, { channelsBy }: ExportFormat): void {
  if (channelsBy === 'position') channelTags(channels);
  else if (channelsBy !== 'label') channelSlots(channels);
}

/** Taken out of its preset, a lone channel would play on outputs that it was not designed for. */
export function outOfReach(
  { label, linked, channels }: Pick<Device, 'label' | 'linked' | 'channels'>,
  name: ChannelName,
): EvenroomError {
  const reach = linked ? 'plays one setting on every channel' : `filters only the first ${channels} channels`;
  return unsafe(
    `${label} ${reach}, and this is for channel ${name} alone. Choose another device, or export it for every channel of a stream that feeds only this loudspeaker.`,
  );
}

/** The whole preset, or the one channel that was asked for. */
export function chosenPart(preset: Content, device: ExportFormat, asked: ChannelName | undefined): Content {
  const names = preset.channels?.map(({ name }) => name);
  if (!names || (asked === undefined && !needsSplitting(preset, device))) {
    checkNames(preset, device);
    return preset;
  }
  if (asked === undefined && names.length === 1 && (device.linked || device.channels! > 1))
    throw outOfReach(device, names[0]!);
  const k = indexOfChannel(names, asked);
  if (k >= 0) {
    const { delayMs, inverted, ...path } = pathsOf(preset)[k]!;
    const alone = onChannel(path, names[k]!);
    const kept = { ...alone, channels: [{ ...alone.channels![0]!, delayMs, inverted }] };
    return device.keepsChannel && !needsSplitting(kept, device)
      ? chosenPart(kept, device, undefined)
      : pathsOf(preset)[k]!;
  }
  const held = device.channels === 1 ? 'one channel' : `only the first ${device.channels} channels`;
  const cause =
    asked === undefined ? `A file for ${device.label} holds ${held}.` : `The preset has no channel ${asked}.`;
  throw badOption(`${cause} Choose the channel ${names.join(' or ')}, and export each in turn.`);
}

/** The filter itself, or the very same response as a type that the device has. */
function asHeldType(filter: Filter, device: Device, sampleRateHz: number): Filter {
  if (holdsType(device, filter.type)) return filter;
  const shelf = filter.type === 'lowshelf1' ? 'lowshelf' : filter.type === 'highshelf1' ? 'highshelf' : undefined;
  if (shelf && holdsType(device, shelf)) return { ...filter, type: shelf, q: firstOrderShelfQ(filter.gainDb) };
  if (holdsType(device, 'biquad'))
    return { ...rawFilter(filter.biquad!, sampleRateHz), frequencyHz: filter.frequencyHz };
  const remedy = hasGain(filter.type) ? REDESIGN : 'Remove it, or choose another device.';
  throw unsafe(`${device.label} cannot take the ${nameOf(filter)}: it has no filter of that type. ${remedy}`);
}

export function checkRange(device: Device, what: string, value: number, scale?: Scale, slack: number = 1e-6): void {
  if (!scale || (value >= scale.min - slack * Math.abs(value) && value <= scale.max + slack * Math.abs(value))) return;
  const [min, max] = [roundTo(scale.min, 3), roundTo(scale.max, 3)];
  const allowed = min === max ? `only ${min}` : `${min} to ${max}`;
  throw unsafe(`${what} is ${roundTo(value, 2)}, and ${device.label} takes ${allowed}. ${REDESIGN}`);
}

function checkRanges(filter: Filter, device: Device): void {
  const { type, frequencyHz, gainDb } = filter;
  if (type === 'biquad') return;
  const name = nameOf(filter);
  checkRange(device, `The frequency in Hz of the ${name}`, frequencyHz, device.frequencyHz);
  if (hasGain(type)) checkRange(device, `The gain in dB of the ${name}`, gainDb, device.gainDb);
  const { convention, scale } = qControl(device, type);
  const width = { cookbook: 'Q', 'pole-zero': 'pole/zero Q', octaves: 'width in octaves' }[convention];
  if (hasQ(type)) checkRange(device, `The ${width} of the ${name}`, shownQ(device, filter), scale, Q_SLACK);
}

function checkOutputs(preset: Content, device: Device): void {
  const { label, bands = Infinity } = device;
  for (const { channel, filters, delayMs, inverted } of listed(outputsOf(preset))) {
    const owner = channel === undefined ? 'this preset' : `channel ${channel}`;
    if (filters.length > bands && !device.graphic) {
      throw unsafe(`${label} holds ${bands} bands, and ${owner} has ${filters.length}. ${REDESIGN}`);
    }
    const lost =
      delayMs && device.delay === false
        ? `delay of ${delayMs} ms`
        : inverted && device.polarity === false && 'inverted polarity';
    if (lost) {
      throw unsafe(
        `A file for ${label} cannot hold the ${lost} of ${owner}. Remove it and set it on the device itself.`,
      );
    }
  }
}

function asSliders(preset: Content, { graphic, gainDb }: Device): Content {
  const fit = (filters: readonly Filter[]): Filter[] => fitSliders(filters, graphic!, gainDb, preset.sampleRateHz);
  if (!preset.channels) return { ...preset, filters: fit(preset.filters) };
  const channels = preset.channels.map((own) => ({ ...own, filters: fit([...preset.filters, ...own.filters]) }));
  return { ...preset, filters: [], channels };
}

export function checkNoBoost(peakDb: number, { label }: Device, toleranceDb: number = CLIPPING_TOLERANCE_DB): void {
  if (peakDb <= toleranceDb) return;
  throw unsafe(`${label} has no preamp, so this preset's boost of ${peakDb.toFixed(2)} dB would clip. ${REDESIGN}`);
}

export function withoutGains(preset: Content): Content {
  const channels = preset.channels?.map((channel) => ({ ...channel, gainDb: 0 }));
  return { ...preset, preampDb: 0, ...(channels && { channels }) };
}

/** The preset in the device's own types and on its steps. Its filters must have their coefficients. */
export function withinLimits(preset: Content, device: Device): Content {
  checkOutputs(preset, device);
  const typed = mapFilters(preset, (filters) => filters.map((one) => asHeldType(one, device, preset.sampleRateHz)));
  const stepped = device.graphic
    ? asSliders(typed, device)
    : mapFilters(typed, (filters) =>
        filters.map((filter) => {
          checkRanges(filter, device);
          return onSteps(device, filter);
        }),
      );
  const held = presetAtRate(stepped, preset.sampleRateHz);
  if (device.preamp === false) checkNoBoost(loudestDb(withoutGains(held)), device);
  return held;
}
