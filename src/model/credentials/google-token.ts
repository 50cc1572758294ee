import { type AuthClient, Compute, GoogleAuth } from "google-auth-library";
import * as z from "zod";
import { decodeText } from "../../text/decode.ts";
import { errorMessage } from "../../text/format.ts";
import { Failure, quote } from "../failure.ts";
import type { Send } from "../http/proxy.ts";
import type { GoogleCredentials } from "./credentials.ts";

const SCOPES = ["https://www.googleapis.com/auth/cloud-platform"];
const GOOGLE_TOKEN_URL = "https://oauth2.googleapis.com/token";
const SIGN_IN_AGAIN = "Run `gcloud auth application-default login`, or check GOOGLE_APPLICATION_CREDENTIALS.";

const CredentialsFile = z.looseObject({ type: z.string(), token_uri: z.string().optional() });

async function readCredentials(file: string): Promise<z.infer<typeof CredentialsFile>> {
  const text = decodeText(await Bun.file(file).bytes());
  try {
    return CredentialsFile.parse(JSON.parse(text));
  } catch {
    // The parser's own complaint could quote a secret.
    throw new Error("it is not a Google credentials file");
  }
}

// GoogleAuth is always handed its credentials: left to search for them, it would probe the metadata server.
async function createClient({ file, project }: GoogleCredentials, send: Send): Promise<AuthClient> {
  if (!file) return new Compute({ scopes: SCOPES });
  const credentials = await readCredentials(file);
  // The library ignores the file's own token address.
  const redirect = (url: string): string => (url === GOOGLE_TOKEN_URL && credentials.token_uri) || url;
  const fetchImplementation = ((url, init) => send(redirect(String(url)), init)) as typeof fetch;
  const clientOptions = { transporterOptions: { fetchImplementation } };
  return new GoogleAuth({ credentials, projectId: project, scopes: SCOPES, clientOptions }).getClient();
}

function tokenFailure(error: unknown, source: string): Failure {
  const { cause, status = 0 } = error as { cause?: unknown; status?: number };
  if (cause instanceof Failure) return cause;
  const reason = `Could not get an access token with ${source}: ${quote(errorMessage(error))}`;
  return status >= 500 ? new Failure("server", reason) : new Failure("credentials", reason, { remedy: SIGN_IN_AGAIN });
}

/** Gives the headers that authorize a request. The token in them is reused until it is about to expire. */
export function googleTokens(credentials: GoogleCredentials & { source: string }, send: Send): () => Promise<Headers> {
  let client: AuthClient | undefined;
  return async () => {
    try {
      client ??= await createClient(credentials, send);
      return await client.getRequestHeaders();
    } catch (error) {
      // The file is read afresh next time, in case the user signs in again.
      client = undefined;
      throw tokenFailure(error, credentials.source);
    }
  };
}
