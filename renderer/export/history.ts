import { castDraft } from 'immer';
import type { Device } from '../../src/filters/device.ts';
import { presetSchema, type Preset } from '../../src/filters/preset.ts';
import type { ProjectDesign, ProjectExport } from '../../src/project/design.ts';
import { addDesign } from '../design/editing.ts';
import { newId, project } from '../state/project.svelte.ts';

/** Keeps a design as it is now. Its second file, or the same one again, is no new export. */
export function recordExport(design: ProjectDesign, { label }: Device, preset?: Preset): void {
  const entry = { device: label, design, ...(preset && { preset: presetSchema.parse(preset) }) };
  const last = project.document.exports?.at(-1);
  const soundOf = (one: Pick<ProjectExport, 'preset' | 'design'>): string => JSON.stringify(one.preset ?? one.design);
  if (last?.device === label && soundOf(last) === soundOf(entry)) return;
  project.edit((draft) =>
    (draft.exports ??= []).push(castDraft({ ...entry, id: newId(), exportedAt: new Date().toISOString() })),
  );
}

/** As a design of its own, so that nothing done since is lost. */
export function restoreExport({ design }: ProjectExport): void {
  addDesign(design);
}
