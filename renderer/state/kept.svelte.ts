import { untrack } from 'svelte';
import * as z from 'zod';
import { project } from './project.svelte.ts';
import { salvage } from './salvage.ts';
import { tabStorage } from './storage.ts';

type Shape<Page> = { [Key in keyof Page]?: z.ZodType<Page[Key]> };

/** Some fields of a page as JSON. What they hold at first is their default. */
function textOf<Page extends object>(page: Page, shape: Shape<Page>): { read(): string; write(text?: string): void } {
  const keys = Object.keys(shape);
  const read = (): string => JSON.stringify(Object.fromEntries(keys.map((key) => [key, page[key as keyof Page]])));
  const defaults = read();
  function write(text: string = defaults): void {
    const values = salvage(z.object(shape as z.ZodRawShape), text, JSON.parse(defaults) as Record<string, unknown>);
    for (const key of keys) Object.assign(page, { [key]: values[key] });
  }
  return { read, write };
}

/** State for the open project alone: `make` is called for each, so even a late answer cannot reach the next one. */
export function perProject<Page extends object>(make: () => Page, tie?: (page: Page) => void): Page {
  let page = $state(make());
  const tied = (): (() => void) => $effect.root(() => tie?.(page));
  let untie = tied();
  project.onOpen(() => {
    untie();
    page = make();
    untie = tied();
  });
  return new Proxy({} as Page, {
    get(_, key) {
      const value: unknown = page[key as keyof Page];
      return typeof value === 'function' ? (value.bind(page) as unknown) : value;
    },
    set: (_, key, value) => Reflect.set(page, key, value),
  });
}

/**
 * A page's state, of which each project has its own. Call it once for a page, outside any component.
 * @param given The fields that are saved and undone with the project. A file is given by its reference.
 * @param shown Those that only say what is on screen. They stay in the tab, so that looking changes no project.
 */
export function keepInProject<Page extends object>(
  name: string,
  make: () => Page,
  given: NoInfer<Shape<Page>>,
  shown: NoInfer<Shape<Page>> = {},
): Page {
  return perProject(make, (page) => {
    const [key, view] = [`${name} in ${project.id}`, textOf(page, shown)];
    view.write(tabStorage.get(key));
    $effect(() => tabStorage.set(key, view.read()));

    const fields = textOf(page, given);
    const stored = (): string | undefined => project.document.tools?.[name];
    /** Gives the texts of the project and of the page, which now agree. They differ where a value was mended. */
    function load(): { stored?: string; held: string } {
      fields.write(stored());
      return { stored: stored(), held: fields.read() };
    }
    // At once, so that the page's first work is not done with the defaults.
    let agreed = load();
    $effect(() => {
      const held = fields.read();
      if (stored() !== agreed.stored) agreed = untrack(load);
      else if (held !== agreed.held) {
        agreed = { stored: held, held };
        untrack(() => project.edit((draft) => ((draft.tools ??= {})[name] = held)));
      }
    });
  });
}
