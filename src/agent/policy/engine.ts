import { APPROVAL_MODES } from "../../config/approval-mode.ts";
import { approvalRules, type Grant, type Judgement, saveApprovals, toolGrant, yieldsToApproval } from "./approvals.ts";
import { guard, type Surroundings } from "./guards.ts";
import type { Policy, PolicyRequest, RuleSummary, ToolIdentity, Verdict } from "./policy.ts";
import {
  appliesTo,
  byPrecedence,
  EDIT_TOOLS,
  matchesArguments,
  type Rule,
  strictest,
  verdictOf,
} from "./rules/rule.ts";

function judgeCall({ tool, args }: PolicyRequest, rules: Rule[]): Judgement {
  const rule = rules.find(
    ({ condition }) => !condition || (condition.type === "arguments" && matchesArguments(condition.pattern, args)),
  );
  const verdict = verdictOf(rule);
  return { verdict, grants: verdict.decision === "ask" && yieldsToApproval(rule) ? [toolGrant(tool)] : [] };
}

export class PolicyEngine implements Policy {
  private ranked: Rule[];

  constructor(
    rules: Rule[],
    private readonly surroundings: Surroundings,
    private readonly approvalsFile: string,
  ) {
    this.ranked = rules.toSorted(byPrecedence);
  }

  async decide(request: PolicyRequest): Promise<Verdict> {
    const { verdict, grants } = await this.judge(request);
    return grants.length > 0 ? { ...verdict, always: grants.map((grant) => grant.label).join(", ") } : verdict;
  }

  offers(tool: ToolIdentity): boolean {
    return APPROVAL_MODES.some((mode) => {
      const rules = this.ranked.filter((rule) => appliesTo(rule, { tool, mode }));
      return rules.find((rule) => rule.decision !== "deny" || !rule.condition)?.decision !== "deny";
    });
  }

  async remember(request: PolicyRequest, { save }: { save: boolean }): Promise<void> {
    const { grants } = await this.judge(request);
    // For the session, edits are allowed by the switch to auto_edit, which the user can take back.
    if (!EDIT_TOOLS.includes(request.tool.name)) this.adopt(grants);
    if (save && grants.length > 0) await saveApprovals(this.approvalsFile, grants);
  }

  rules(): RuleSummary[] {
    return this.ranked.map(({ decision, matches, source, priority }) => ({ decision, matches, source, priority }));
  }

  private adopt(grants: Grant[]): void {
    this.ranked = [...this.ranked, ...approvalRules(grants)].sort(byPrecedence);
  }

  private async judge(request: PolicyRequest): Promise<Judgement> {
    const judgement = await this.judgeByRules(request);
    const limit = guard(request, this.surroundings);
    return limit ? { verdict: strictest(limit, judgement.verdict), grants: [] } : judgement;
  }

  private async judgeByRules(request: PolicyRequest): Promise<Judgement> {
    const rules = this.ranked.filter((rule) => appliesTo(rule, request));
    const { command } = request.access;
    if (!command) return judgeCall(request, rules);
    const { judgeCommand } = await import("./shell/judge.ts");
    return judgeCommand(command, { request, rules, surroundings: this.surroundings });
  }
}
