import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig } from 'electron-vite';

/** A chunk of these parts of src/ or main/, and of whatever they import that no earlier group holds. */
function group(name: string, ...paths: string[]): { name: string; test(id: string): boolean } {
  const pattern = new RegExp(`/(src|main)/(${paths.join('|')})`);
  return { name, test: (id) => pattern.test(id.replaceAll('\\', '/')) };
}

export default defineConfig({
  main: {
    plugins: [
      {
        name: 'worker-start',
        generateBundle() {
          this.emitFile({ type: 'asset', fileName: 'worker/start.cjs', source: readFileSync('main/worker/start.cjs') });
        },
      },
    ],
    resolve: {
      alias: [
        // Its Node entry only adds threads, and declares a `require` that collides with the bundler's own.
        { find: /^fflate$/, replacement: 'fflate/browser' },
        // The same code as ES modules, so that a command that only writes YAML does not load the parser.
        { find: /^yaml$/, replacement: resolve('node_modules/yaml/browser/index.js') },
      ],
    },
    build: {
      // The command line runs on plain Node, which is older than Electron's.
      target: 'node20.19',
      outDir: 'out',
      minify: true,
      // Bundled dependencies load several times faster. Those that find their own files at run time stay out.
      externalizeDeps: false,
      license: { fileName: 'licenses.md' },
      rolldownOptions: {
        external: ['piscina', 'open', 'ws', 'highs', 'scs-solver'],
        input: {
          cli: 'main/cli/index.ts',
          electron: 'main/electron/index.ts',
          worker: 'main/worker/index.ts',
          audio: 'native/audio-process.ts',
        },
        treeshake: {
          moduleSideEffects: [{ test: /node_modules[\\/](yaml|jsonc-parser|fast-png)[\\/]/, sideEffects: false }],
        },
        output: {
          entryFileNames: '[name]/index.js',
          chunkFileNames: 'chunks/[name]-[hash].js',
          // Node spends about a millisecond on each file, so what most commands need together is kept together.
          codeSplitting: {
            groups: [
              group('base', 'errors.ts', 'wording.ts', 'numeric/statistics.ts', 'formats/file.ts'),
              group(
                'reading',
                'signal/',
                'formats/read/',
                'validate.ts',
                'numeric/(complex|random).ts',
                'project/names.ts',
                'operations/(flags|operation|extensions|table|files/sources).ts',
              ),
              group('filters', 'filters/[^/]*(?<!state-space|fir).ts', 'system/pipeline.ts'),
              group('design', 'design/eq/index.ts'),
              // Or a command that only reads a design would load every device's profile with them.
              group(
                'pipelines',
                'system/(preset|response|sound).ts',
                'numeric/cholesky.ts',
                'formats/vocabulary.ts',
                'devices/(pipeline-file|fir/master|read/reading|write/(format|json|ffmpeg-graph)).ts',
              ),
              { name: 'yaml', test: /yaml[\\/]browser[\\/]dist[\\/]doc[\\/]/ },
              group('devices', 'devices/profiles/index.ts', 'devices/export.ts', 'operations/export/deliver.ts'),
              group('presets', 'operations/presets/load.ts'),
            ],
          },
        },
      },
    },
  },
  renderer: {
    root: 'renderer',
    plugins: [svelte()],
    build: {
      // Browsers get the same page as the Electron window.
      target: 'es2023',
      outDir: resolve('out/renderer'),
      minify: true,
      assetsInlineLimit: 0,
      chunkSizeWarningLimit: 1400,
      license: { fileName: 'licenses.md' },
      rolldownOptions: { input: resolve('renderer/index.html') },
    },
  },
});
