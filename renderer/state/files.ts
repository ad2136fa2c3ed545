import { refuseIfTooLarge, type NamedFile } from '../../src/formats/file.ts';

/** Opens the system's file dialog. Resolves with nothing if it is cancelled. */
export function chooseFiles(options: { multiple?: boolean; accept?: string } = {}): Promise<File[]> {
  const input = Object.assign(document.createElement('input'), { type: 'file', ...options });
  return new Promise((resolve) => {
    input.addEventListener('change', () => resolve([...(input.files ?? [])]));
    input.addEventListener('cancel', () => resolve([]));
    input.click();
  });
}

/** Asks for one file and hands it to `open`, unless the dialog is cancelled. */
export async function withChosenFile(open: (file: File) => unknown, accept?: string): Promise<void> {
  const [file] = await chooseFiles(accept ? { accept } : {});
  if (file) await open(file);
}

export async function contentOf(file: File): Promise<NamedFile> {
  refuseIfTooLarge(file.name, file.size);
  return { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) };
}

export function saveFile(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), {
    href,
    download: name.replace(/[\p{Cc}\\/:*?"<>|]+/gu, ' ').trim(),
  }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
