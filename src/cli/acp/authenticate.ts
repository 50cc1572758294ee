import type { AuthenticateRequest, AuthMethod } from "@agentclientprotocol/sdk";
import type { Config } from "../../config/load.ts";
import { type Credentials, cleanKey, missingCredentials } from "../../model/credentials/credentials.ts";
import { findCredentials } from "../../model/credentials/find.ts";
import { invalid } from "./errors.ts";

/** The ids are Gemini CLI's, which editors already know. */
export const AUTH_METHODS: AuthMethod[] = [
  {
    id: "gemini-api-key",
    name: "Gemini API key",
    description: "Set GEMINI_API_KEY for the agent, or run pollux in a terminal and enter the key once",
  },
  {
    id: "vertex-ai",
    name: "Vertex AI",
    description: "Set GOOGLE_CLOUD_PROJECT and sign in with gcloud, or set GOOGLE_API_KEY",
  },
];

/** The credentials of the chosen kind. A key that the editor hands over is never saved. */
export async function credentialsFor({ methodId, _meta }: AuthenticateRequest, config: Config): Promise<Credentials> {
  const ids = AUTH_METHODS.map(({ id }) => id);
  if (!ids.includes(methodId)) throw invalid(`Pollux cannot authenticate by "${methodId}". Use ${ids.join(" or ")}.`);
  const given = _meta?.["api-key"];
  if (typeof given === "string") {
    const source = "the editor";
    return { type: "key", key: cleanKey(given, source), vertex: methodId === "vertex-ai", source };
  }
  const found = await findCredentials({ env: config.env, paths: config.paths, selectedType: methodId });
  if (!found) throw missingCredentials();
  return found;
}
