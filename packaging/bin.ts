#!/usr/bin/env -S bun --no-env-file --config=/dev/null
// The installed package's command. The flags above keep the current folder's .env and bunfig.toml from configuring it.
import "../src/main.ts";
