// A project as it may go to a stranger. Of the user's words it keeps the names that the app shows, and no others.
import { basisOf } from '../design/steps/basis.ts';
import { tagOf as tagOfChannel } from '../filters/channels.ts';
import type { NamedFile } from '../formats/file.ts';
import type { Renaming } from '../formats/impersonal/index.ts';
import { encodeText } from '../formats/text.ts';
import type { TimeBase } from '../signal/origin.ts';
import { splitTapsRef } from './fields.ts';
import { devicePseudonym, tagOf } from './pseudonyms.ts';
import { idsUsedIn } from './references.ts';
import { fileNameOf, filesOf, resultFilesOf, storedNameOf, type Project, type ProjectDesign } from './schema.ts';
import { designOf, systemOf } from './system.ts';
import { convertedSchema, toolSettings } from './tools.ts';

const WORD = /[\p{L}\p{M}\p{N}]+/gu;
/** Too short for a serial number, or Evenroom's own. */
const PLAIN_WORD =
  /^(?:\d{1,3}(?:deg)?|[lrc]|left|right|raw|impulse|denoised|cal|calibration|sound|card|through|the|eq|taps|report)$/;
/** Any other ending may be a word. */
const EXTENSION = /\.(?:wav|txt|frd|csv|tsv|dat|cal|mic|omm|mdat|ady|pir|pcm|raw|zma|f64|json|ya?ml)$/i;

const wordsIn = (text: string): string[] => text.toLowerCase().match(WORD) ?? [];
const asWholeWords = (text: string): RegExp =>
  new RegExp(String.raw`(?<![\p{L}\p{N}])${text.replace(/[$()*+./?[\\\]^{|}]/g, '\\$&')}(?![\p{L}\p{N}])`, 'gu');

/** Names that were equal stay equal, and those that differed still differ: time bases and calibrations go by that. */
function renamingFor({
  name,
  loudspeakers,
  seats,
  measurements,
  designs,
}: Project): Renaming & { timeBase(base: TimeBase): TimeBase } {
  const shown = [name, ...[loudspeakers, seats, measurements, designs].flat().map((one) => one.name)];
  const known = new Set(shown.flatMap(wordsIn));
  const isPlain = (word: string): boolean => wordsIn(word).every((one) => known.has(one) || PLAIN_WORD.test(one));

  function rename(text: string): string {
    const extension = EXTENSION.exec(text)?.[0] ?? '';
    const stem = text.replace(EXTENSION, '');
    if (isPlain(stem.replace(/#[0-9a-f]{4}$/, ''))) return text;
    return [...(stem.match(WORD) ?? []).filter(isPlain), `#${tagOf(text, 4)}${extension}`].join(' ');
  }

  function timeBase(base: TimeBase): TimeBase {
    const { source } = base;
    if (source === undefined || /^REW(?:$|, )/.test(source)) return base;
    // The reader names this one after the file.
    const file = /^Audyssey, (.*)/s.exec(source)?.[1];
    if (file !== undefined) return { ...base, source: `Audyssey, ${rename(file)}` };
    return { ...base, source: source.replace(/^.*?(?=(?:, heard at position \d+)?$)/s, devicePseudonym) };
  }

  return {
    name: rename,
    timeBase,
    origin: (origin) => ({
      ...origin,
      calibration: origin.calibration && rename(origin.calibration),
      cardCalibration: origin.cardCalibration && rename(origin.cardCalibration),
      timeBase: origin.timeBase && timeBase(origin.timeBase),
    }),
  };
}

/** Takes the names of a project's devices and files out of a message, in which they stand whole. */
export function discreetAbout(project: Project): (message: string) => string {
  const renaming = renamingFor(project);
  const names = new Map<string, string>();
  for (const name of filesOf(project)
    .map(fileNameOf)
    .flatMap((name) => [name, name.replace(EXTENSION, '')]))
    names.set(`"${name}`, `"${renaming.name(name)}`);
  const removed = project.bin?.flatMap(({ list, entry }) => (list === 'measurements' ? entry : [])) ?? [];
  const measurements = [...project.measurements, ...removed];
  for (const { timeBase } of measurements)
    if (timeBase?.source) names.set(timeBase.source, renaming.timeBase(timeBase).source!);
  for (const devices of [...measurements.map(({ capture }) => capture), project.cardCalibration, project.meter]) {
    const { input, output }: { input?: string; output?: string } = devices ?? {};
    for (const name of [input, output]) if (name) names.set(name, devicePseudonym(name));
  }
  const longestFirst = [...names].filter(([from, to]) => from !== to).sort(([a], [b]) => b.length - a.length);
  return (message) => longestFirst.reduce((text, [from, to]) => text.replaceAll(from, () => to), message);
}

/** The converter's preset as its filters alone, since a configuration has comments, paths and devices in any place. */
async function filtersAlone({ tools }: Project, ref: string, file: NamedFile): Promise<Uint8Array | undefined> {
  const opened = convertedSchema.safeParse(toolSettings(tools?.convert).opened).data;
  if (opened?.preset !== ref) return undefined;
  const { importPreset } = await import('../devices/read/index.ts');
  try {
    const { preset } = importPreset(file, { sampleRateHz: opened.presetRateHz, skipUnread: opened.skipUnread });
    return encodeText(JSON.stringify({ ...preset, name: undefined }));
  } catch {
    return undefined;
  }
}

/** Without the bin, and without the loudspeakers and seats that nothing else refers to. */
export function shownPart(whole: Project): Project {
  const project = { ...whole, bin: undefined, damage: undefined };
  const used = idsUsedIn(project);
  return {
    ...project,
    loudspeakers: project.loudspeakers
      .filter(({ id }) => used.loudspeakers.has(id))
      .map(({ formerNames, ...own }) => own),
    seats: project.seats.filter(({ id }) => used.seats.has(id)),
  };
}

const designsIn = ({ designs, exports = [] }: Project): ProjectDesign[] => [
  ...designs,
  ...exports.map(({ design }) => design),
];

/** A calibration that was cleaned is another file, and that must not make a step stale. */
function keepStandings(project: Project, copy: Project): void {
  const [before, after] = [systemOf(project), systemOf(copy)];
  designsIn(project).forEach((design, k) => {
    const own = designsIn(copy)[k]!;
    own.steps.forEach((step, s) => {
      if (!step.basis) return;
      const was = basisOf(before, designOf(project, design), design.steps[s]!);
      const is = basisOf(after, designOf(copy, own), step);
      for (const key of ['takes', 'settings', 'steps'] as const)
        if (step.basis[key] === was[key]) step.basis[key] = is[key];
    });
  });
}

/** A file's reference follows its content, and `hashOf` gives that part of it. Unreadable files go as they are. */
export async function forSending(
  whole: Project,
  files: ReadonlyMap<string, NamedFile>,
  hashOf: (bytes: Uint8Array) => string,
): Promise<{ project: Project; files: Map<string, NamedFile>; unreadable: string[] }> {
  const { impersonal } = await import('../formats/impersonal/index.ts');
  const project = shownPart(whole);
  const [renaming, discreet] = [renamingFor(project), discreetAbout(whole)];
  const refs = new Map<string, string>();

  const renamings = whole.loudspeakers
    .flatMap(({ name, formerNames = [] }) => formerNames.map((former) => [former, name] as const))
    .filter(([former]) => renaming.name(former) !== former)
    .sort(([a], [b]) => b.length - a.length)
    .map(([former, name]) => [asWholeWords(former), name] as const);
  const asCalledNow = (text: string): string =>
    renamings.reduce((own, [former, name]) => own.replace(former, () => name), text);

  function replacer(key: string, value: unknown): unknown {
    if (key === 'timeBase' && value instanceof Object) return renaming.timeBase(value as TimeBase);
    if (['capture', 'cardCalibration', 'meter'].includes(key) && value instanceof Object) {
      const { input, output } = value as { input: string; output?: string };
      return { ...value, input: devicePseudonym(input), output: output && devicePseudonym(output) };
    }
    if (['warnings', 'notices'].includes(key) && value instanceof Object)
      return JSON.parse(JSON.stringify(value, inResult));
    if (key === 'unchecked' && Array.isArray(value)) return (value as string[]).map(asCalledNow);
    if (['explanation', 'remedy'].includes(key) && typeof value === 'string') return asCalledNow(value);
    // It is named after the project and the design as they were called then.
    if (['pipeline', 'through'].includes(key) && value instanceof Object && 'name' in value)
      return { ...value, name: renaming.name(String(value.name)) };
    if (typeof value !== 'string') return value;
    const { file, place } = key === 'taps' ? splitTapsRef(value) : { file: value, place: '' };
    return (refs.get(file) ?? file) + place;
  }
  /** What a tool has opened bears its file's name. In a list, a name is a channel's. */
  function inTool(key: string, value: unknown): unknown {
    const isNamed = value instanceof Object && 'name' in value && typeof value.name === 'string' && !/^\d+$/.test(key);
    return isNamed ? { ...value, name: renaming.name(value.name as string) } : replacer(key, value);
  }
  /** A sentence of a result may hold any name, and quotes those of measurements as they were then. */
  function inResult(key: string, value: unknown): unknown {
    if (key === 'timeBase') return replacer(key, value);
    if (typeof value !== 'string') return value;
    if (key === 'name' && tagOfChannel(value) === undefined) return renaming.name(asCalledNow(value));
    return asCalledNow(discreet(value)).replace(/"([^"]+)"/g, (_, name: string) => `"${renaming.name(name)}"`);
  }

  const results = new Set(resultFilesOf(project));
  async function cleanedFile(ref: string, file: NamedFile): Promise<Uint8Array | undefined> {
    if (!results.has(ref)) return (await filtersAlone(project, ref, file)) ?? impersonal(file, renaming);
    const isReport = ref.endsWith('.json');
    return isReport
      ? encodeText(JSON.stringify(toolSettings(new TextDecoder().decode(file.bytes)), inResult))
      : file.bytes;
  }
  const cleaned = new Map<string, Uint8Array>();
  const sent = new Map<string, NamedFile>();
  const unreadable: string[] = [];
  for (const ref of filesOf(project)) {
    const [file, name] = [files.get(ref), renaming.name(fileNameOf(ref))];
    const clean = file && (cleaned.get(storedNameOf(ref)) ?? (await cleanedFile(ref, file)));
    if (file && !clean) unreadable.push(file.name);
    const bytes = clean ?? file?.bytes;
    refs.set(ref, `${bytes ? hashOf(bytes) : ref.slice(0, 32)}/${name}`);
    if (!bytes) continue;
    cleaned.set(storedNameOf(ref), bytes);
    sent.set(refs.get(ref)!, { name, bytes });
    // Lets the host answer other requests between the files.
    await new Promise((resolve) => setTimeout(resolve));
  }

  const copy = JSON.parse(JSON.stringify(project, replacer)) as Project;
  for (const [tool, text] of Object.entries(copy.tools ?? {}))
    copy.tools![tool] = JSON.stringify(toolSettings(text), inTool);
  keepStandings(project, copy);
  return { project: copy, files: sent, unreadable };
}
