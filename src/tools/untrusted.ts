const OWN_TAG = /<(?=[\s/]*untrusted_context)/gi;

/** Marks outside text as data for the model. The text can neither close the tag nor open another. */
export function untrusted(text: string): string {
  return `<untrusted_context>\n${text.replace(OWN_TAG, "&lt;")}\n</untrusted_context>`;
}
