import type { FullConfig } from '@playwright/test';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';

/** Each run has a folder of its own, so its builds would otherwise pile up. */
export default async function removeBuilds({ projects }: FullConfig): Promise<void> {
  await rm(join(projects[0].outputDir, 'builds'), { recursive: true, force: true });
}
