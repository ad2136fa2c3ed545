import { produce, type Draft } from 'immer';
import { flushSync, untrack } from 'svelte';
import type { StoredProject } from '../../main/store/projects.ts';
import { EvenroomError } from '../../src/errors.ts';
import { addedTo, binningDropped, withAdditions } from '../../src/project/bin.ts';
import { placeMeasurements, type NewMeasurement } from '../../src/project/listing.ts';
import { newProject, type Project, type ProjectMeasurement } from '../../src/project/schema.ts';
import { countOf } from '../../src/wording.ts';
import { api, LostContact } from './api.ts';
import { saveFile } from './files.ts';
import { packHistory, unpackHistory } from './history.ts';
import { notSavedNotice, type WaysOut } from './not-saved.ts';
import { attempt, isRepeat, notices, type Notice } from './notices.svelte.ts';
import { tabStorage } from './storage.ts';
import { keepInTab, keptInTab, UNSAVED_EXTENSION, type Unsaved } from './unsaved.ts';

const SAVE_AFTER_MS = 300;
const RETRY_AFTER_MS = 2000;
const UNDO_STEPS = 200;
/** A tab holds about five million characters, and unsaved changes come first. They take up to two documents. */
const [TAB_CHARACTERS, HISTORY_CHARACTERS] = [4_500_000, 1_000_000];
const NOTHING_OPEN = newProject('', new Date(0));

/** The open project: an immutable document, its history, and its saving. */
class OpenProject {
  id: string | undefined = $state();
  /** The same as `document`, for the few that must follow every move of a drag. */
  live: Project = $state.raw(NOTHING_OPEN);
  #announced: Project = $state.raw(NOTHING_OPEN);
  #isDragging = $state(false);
  past: readonly Project[] = $state.raw([]);
  future: readonly Project[] = $state.raw([]);
  /** Why the latest changes are not saved. */
  problem: Notice | undefined = $state.raw();
  #saved: Project = $state.raw(NOTHING_OPEN);
  #revision = 0;
  /** Sent without an answer, so the host may or may not have it. */
  #unanswered: Project | undefined;
  #closing = $state.raw(new AbortController());
  readonly #onOpen: (() => void)[] = [];
  #gesture: unknown;
  #damage: Notice | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #saving: Promise<void> = Promise.resolve();

  /** Always the latest. But what is derived from it hears of a drag only at its end, so that the rest of the page rests. */
  get document(): Project {
    void this.#announced;
    return untrack(() => this.live);
  }

  set document(next: Project) {
    this.live = this.#announced = next;
  }

  /** A handle is being dragged. Nothing may come or go above the graph, which would move under the pointer. */
  get isDragging(): boolean {
    return this.#isDragging;
  }

  set isDragging(value: boolean) {
    this.#isDragging = value;
    if (!value) this.#announced = this.live;
  }

  get isSaved(): boolean {
    return this.live === this.#saved;
  }

  /** Aborts when this project gives way to another, which must not get the results of its jobs. */
  get closed(): AbortSignal {
    return this.#closing.signal;
  }

  get #unsaved(): Unsaved | undefined {
    const { id, document } = this;
    if (id === undefined || (this.isSaved && !this.#unanswered)) return undefined;
    return { id, revision: this.#revision, document, unanswered: this.#unanswered };
  }

  #show(stored: StoredProject | undefined): void {
    this.#closing.abort();
    this.#closing = new AbortController();
    notices.shown = [];
    this.#load(stored);
    for (const listener of this.#onOpen) listener();
  }

  /** Also when none is opened, and when the same one is opened afresh. */
  onOpen(listener: () => void): void {
    this.#onOpen.push(listener);
  }

  #load(stored: StoredProject | undefined): void {
    this.id = stored?.id;
    this.document = this.#saved = stored?.project ?? NOTHING_OPEN;
    this.#revision = this.document.revision;
    this.#unanswered = undefined;
    this.past = this.future = [];
    this.#report(undefined);
    tabStorage.set('project', stored?.id);
    keepInTab(undefined);
    this.#tellOfDamage();
  }

  #tellOfDamage(): void {
    notices.dismiss(this.#damage);
    const text = this.document.damage?.join(' ');
    if (!text) return;
    const run = (): void => {
      notices.dismiss(this.#damage);
      this.#amend({ damage: undefined });
    };
    this.#damage = notices.show({ tone: 'warning', text, actions: [{ label: 'Understood', run }] });
  }

  async #refuseIfUnsaved(): Promise<void> {
    await this.save();
    if (this.isSaved) return;
    if (this.problem) notices.show(this.problem);
    throw new EvenroomError('cannot-save', 'This project stays open, because its latest changes are not saved yet.');
  }

  /** Opens another project, or none. It refuses while this one cannot be saved. */
  async switchTo(load: () => Promise<StoredProject | undefined>): Promise<void> {
    await this.#refuseIfUnsaved();
    const stored = await load();
    // Loading takes time, in which the user can go on editing.
    await this.#refuseIfUnsaved();
    this.#show(stored);
  }

  /** Takes up changes that an earlier page could not save. If the project has changed since, that is a conflict. */
  async recover({ id, revision, document, unanswered }: Unsaved): Promise<void> {
    await this.#refuseIfUnsaved();
    this.#show({ id, project: { ...document, revision } });
    this.#saved = NOTHING_OPEN;
    this.#unanswered = unanswered;
    void this.save();
  }

  /** A history fits only the document that it was kept with, in the format that this had. */
  get #version(): string {
    return `${this.id} ${this.document.version} ${this.#revision} ${this.#unsaved !== undefined}\n`;
  }

  /** After a reload. */
  async restore(id: string): Promise<void> {
    const [unsaved, history, { shown }] = [keptInTab(), tabStorage.get('history'), notices];
    tabStorage.set('history', undefined);
    await (unsaved?.id === id ? this.recover(unsaved) : this.open(id));
    for (const notice of shown) notices.show(notice);
    if (!history?.startsWith(this.#version)) return;
    ({ past: this.past, future: this.future } = unpackHistory(this.document, history.slice(this.#version.length)));
  }

  /** For when the page goes. */
  keepHistory(): void {
    const room = Math.min(HISTORY_CHARACTERS, TAB_CHARACTERS - 2 * JSON.stringify(this.document).length);
    if (this.id !== undefined) tabStorage.set('history', this.#version + packHistory(this.document, this, room));
  }

  /** For when the page may be about to go. */
  flush(): void {
    // A field hands over what was typed when it is left.
    if (document.activeElement instanceof HTMLInputElement) document.activeElement.blur();
    // A tool's settings reach the document in an effect.
    flushSync();
    void this.save();
  }

  open(id: string): Promise<void> {
    return this.switchTo(async () => ({ id, project: await api.readProject(id) }));
  }

  /** Edits that share a `gesture`, such as the moves of one drag, are undone as one. What one drops goes to the bin. */
  edit(change: (draft: Draft<Project>) => void, gesture?: unknown): void {
    const next = produce(this.document, (draft) => void change(draft));
    if (next === this.document) return;
    if (gesture === undefined || gesture !== this.#gesture)
      this.past = [...this.past.slice(1 - UNDO_STEPS), this.document];
    this.future = [];
    this.#set(next, gesture);
  }

  /** For what follows from the document as it is, such as a result that was missing. It is no step for undo. */
  fillIn(change: (draft: Draft<Project>) => void): void {
    this.#set(
      produce(this.document, (draft) => void change(draft)),
      this.#gesture,
    );
  }

  undo(): void {
    const previous = this.past.at(-1);
    if (!previous) return;
    [this.past, this.future] = [this.past.slice(0, -1), [...this.future, this.document]];
    this.#set(previous);
  }

  redo(): void {
    const next = this.future.at(-1);
    if (!next) return;
    [this.past, this.future] = [[...this.past, this.document], this.future.slice(0, -1)];
    this.#set(next);
  }

  emptyBin(): void {
    this.#amend({ bin: undefined });
  }

  /** For the two fields that undo leaves alone. */
  #amend(fields: Pick<Project, 'bin' | 'damage'>): void {
    this.document = { ...this.document, ...fields };
    this.#saveAfter(SAVE_AFTER_MS);
  }

  #set(next: Project, gesture?: unknown): void {
    this.live = { ...binningDropped(this.document, next, new Date()), damage: this.document.damage };
    if (!this.#isDragging || gesture === undefined) this.#announced = this.live;
    this.#gesture = gesture;
    this.#saveAfter(SAVE_AFTER_MS);
  }

  #saveAfter(ms: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.save(), ms);
  }

  /** The same reason again leaves its notice alone, whether it is in use or was dismissed. */
  #report(problem: Notice | undefined): void {
    if (isRepeat(problem, this.problem)) return;
    notices.dismiss(this.problem);
    this.problem = problem && notices.show(problem);
  }

  async #send(id: string, document: Project): Promise<void> {
    const { closed } = this;
    this.#unanswered = document;
    keepInTab(this.#unsaved);
    try {
      const { revision } = await api.saveProject(id, { ...document, revision: this.#revision });
      if (!closed.aborted) [this.#revision, this.#saved, this.#unanswered] = [revision, document, undefined];
    } catch (error) {
      if (!(error instanceof LostContact)) this.#unanswered = undefined;
      throw error;
    } finally {
      keepInTab(this.#unsaved);
    }
  }

  /** Never rejects: a failure is shown and tried again. */
  save(): Promise<void> {
    if (this.id !== undefined) keepInTab(this.#unsaved);
    return (this.#saving = this.#saving.then(async () => {
      const { id, closed } = this;
      if (id === undefined) return;
      try {
        // The same document again tells its revision. A later one would look like another window's.
        if (this.#unanswered) await this.#send(id, this.#unanswered);
        if (!closed.aborted && !this.isSaved) await this.#send(id, this.document);
        this.#report(undefined);
      } catch (error) {
        if (closed.aborted) return;
        this.#report(notSavedNotice(error, this.#waysOut(id), this.#newTakeCount));
        if (!(error instanceof EvenroomError && error.code === 'conflict')) this.#saveAfter(RETRY_AFTER_MS);
      }
    }));
  }

  /** Unknown after a reload of the page, which keeps only the changed document. */
  get #newTakeCount(): number {
    return this.#saved === NOTHING_OPEN ? 0 : addedTo(this.#saved, this.document, 'measurements').length;
  }

  /** Takes the other window's version. What was added here stays, and a take that is being recorded goes on. */
  async #reload(id: string): Promise<void> {
    const { closed } = this;
    const theirs = await api.readProject(id);
    // A save that is under way would report a conflict with the revision that it was sent with.
    await this.#saving;
    if (closed.aborted) return;
    const merged = withAdditions(theirs, this.document, this.#saved, new Date());
    this.#load({ id, project: theirs });
    if (merged === theirs) return;
    this.document = merged;
    void this.save();
    const counts = {
      list: merged.measurements.length - theirs.measurements.length,
      bin: (merged.bin?.length ?? 0) - (theirs.bin?.length ?? 0),
    };
    const kept = [
      ...(counts.list > 0 ? [`${countOf(counts.list, 'measurement')} in the list`] : []),
      ...(counts.bin > 0 ? [`${countOf(counts.bin, 'item')} in the bin`] : []),
    ];
    notices.show({ tone: 'done', text: `Reloaded. Kept from this window: ${kept.join(' and ')}.` });
  }

  async #copy(id: string, name: string): Promise<StoredProject> {
    const { document } = this;
    const copy = await api.copyProject(id, { ...document, name });
    // A take may end while the files are copied.
    return this.document.measurements === document.measurements ? copy : this.#copy(id, name);
  }

  #waysOut(id: string): WaysOut {
    const name = (): string => this.document.name.slice(0, 490);
    const instead = (load: () => Promise<StoredProject | undefined>): void =>
      attempt(async () => this.#show(await load()));
    const reread = async (): Promise<StoredProject> => ({ id, project: await api.readProject(id) });
    return {
      copy: () => instead(() => this.#copy(id, `${name()} (copy)`)),
      reload: () => attempt(() => this.#reload(id)),
      discard: () => instead(() => reread().catch(() => undefined)),
      download: () => saveFile(name() + UNSAVED_EXTENSION, JSON.stringify(this.#unsaved)),
    };
  }
}

export const project = new OpenProject();

/** Unique enough within a project. `crypto.randomUUID` is missing where the page is served over a network. */
export function newId(): string {
  return crypto.getRandomValues(new BigUint64Array(1))[0]!.toString(36);
}

/** Stores a file in the open project, and gives its reference. */
export function storeFile(file: File): Promise<string> {
  return api.upload(project.id!, file.name, file);
}

/** What a new measurement has unless it says otherwise. */
export function newEntry(): Pick<ProjectMeasurement, 'id' | 'curve' | 'included' | 'weight' | 'createdAt'> {
  // eslint-disable-next-line svelte/prefer-svelte-reactivity -- it is read once, and never changed
  return { id: newId(), curve: 1, included: true, weight: 1, createdAt: new Date().toISOString() };
}

/** In one edit, each with its loudspeaker and its seat. */
export function addMeasurements(entries: readonly NewMeasurement[]): void {
  project.edit((draft) => placeMeasurements(draft, entries));
}

export function startProject(name: string): Promise<void> {
  return project.switchTo(() => api.createProject(name));
}
