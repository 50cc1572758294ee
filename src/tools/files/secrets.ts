const EXAMPLE = /\.(example|sample|template|dist)$/i;

const SECRETS = [
  /\/\.env(\.[^/]+)?$/i,
  /\/\.(envrc|netrc|npmrc|pypirc|pgpass|htpasswd|git-credentials)$/i,
  /\/id_(rsa|dsa|ecdsa|ed25519)[^/.]*$/i,
  /\.(pem|key|p12|pfx|ppk|jks|keystore)$/i,
  /\/\.?(credentials|application_default_credentials|oauth_creds|mcp-oauth-tokens)\.json$/i,
  /\/(client_secret|service[-_]account)[^/]*\.json$/i,
  /\/\.(aws\/credentials|cargo\/credentials(\.toml)?|docker\/config\.json|kube\/config|config\/gh\/hosts\.yml)$/i,
];

/** Whether a file's name says that it holds keys or passwords. Case is ignored, as some file systems ignore it. */
export function isSecretPath(path: string): boolean {
  const slashed = `/${path.replaceAll("\\", "/")}`;
  return !EXAMPLE.test(slashed) && SECRETS.some((secret) => secret.test(slashed));
}
