// Runs before each test file, so that no command reads or writes what Evenroom remembers of the developer or of another file.
import { afterAll } from 'vitest';
import { scratchFolder } from './program.ts';

const folder = scratchFolder();
process.env.EVENROOM_HOME = folder.at('home');
process.env.XDG_CACHE_HOME = folder.at('cache');
afterAll(folder.remove);
