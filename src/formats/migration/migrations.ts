import { armMigrations } from "../profiles/arm/migration/migrations.js";
import type { Migration } from "./migration.js";

export type { Migration };

/** Every migration that a built-in profile supplies. They are not members of `Profile`, since few commands need them. */
export const migrations: readonly Migration[] = [...armMigrations];
