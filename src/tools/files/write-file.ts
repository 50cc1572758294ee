import * as z from "zod";
import { defineTool, type Tool } from "../tool.ts";
import { editAction, openTarget } from "./edit/action.ts";
import { rewrite } from "./edit/document.ts";

export function writeFileTool(): Tool {
  return defineTool({
    name: "write_file",
    title: "Write",
    description: "Creates a file and its folders, or rewrites one whole. To change part of a file, use replace.",
    kind: "edit",
    readOnly: false,
    parameters: z.object({
      file_path: z.string().min(1).describe("Absolute, or relative to the workspace."),
      content: z.string().describe("The whole file, with nothing left out."),
    }),
    subject: (args, workspace) => workspace.shorten(args.file_path),
    access: (args, workspace) => ({ writes: [workspace.resolve(args.file_path)] }),
    async prepare(args, context) {
      const target = await openTarget(context.workspace, args.file_path);
      return editAction(context, target, rewrite(target.document, args.content));
    },
  });
}
