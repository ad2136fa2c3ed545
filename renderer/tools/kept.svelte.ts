import { untrack } from 'svelte';
import * as z from 'zod';
import { project } from '../state/project.svelte.ts';
import { salvage } from '../state/salvage.ts';

type Shape<Page> = { [Key in keyof Page]?: z.ZodType<Page[Key]> };

/**
 * Ties the fields of a tool that `shape` names to the open project. They are saved and undone with it, and another
 * project brings its own. What they hold now is their default. Call it once for a tool, outside any component.
 */
export function keepInProject<Page extends object>(tool: string, page: Page, shape: NoInfer<Shape<Page>>): void {
  const schema = z.object(shape as z.ZodRawShape);
  const textOfPage = (): string =>
    JSON.stringify(Object.fromEntries(Object.keys(shape).map((key) => [key, page[key as keyof Page]])));
  const defaults = textOfPage();
  /** The last texts of the project and of the page that were known to agree. They differ where a value was mended. */
  let agreed = { stored: defaults, shown: defaults };

  function load(stored: string): void {
    const values = salvage(schema, stored, JSON.parse(defaults) as Record<string, unknown>);
    for (const key of Object.keys(shape)) Object.assign(page, { [key]: values[key] });
    agreed = { stored, shown: textOfPage() };
  }

  function store(shown: string): void {
    if (shown === agreed.shown) return;
    agreed = { stored: shown, shown };
    project.edit((draft) => ((draft.tools ??= {})[tool] = shown));
  }

  const storedText = (): string => project.document.tools?.[tool] ?? defaults;
  // At once, so that the page's first work is not done with the defaults.
  load(storedText());
  $effect.root(() => {
    $effect(() => {
      const [stored, shown] = [storedText(), textOfPage()];
      untrack(() => (stored === agreed.stored ? store(shown) : load(stored)));
    });
  });
}
