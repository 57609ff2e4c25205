"""A certification as one HTML file, with no script and nothing to fetch."""

from html import escape
from pathlib import Path

from jpvenue.certify.results import DISCLAIMER, Certification, Message, Outcome
from jpvenue.inputs.nodes import safe

_STYLE = Path(__file__).with_name("report.css")
_DIRECTIONS = {"in": "client →", "out": "← venue", "session": "note"}
_WORDS = {
    "passed": "Passed",
    "failed": "Failed",
    "not_seen": "Not seen",
    "incomplete": "Incomplete",
}


def as_html(result: Certification) -> str:
    facts = result.facts | {
        "Started": f"{result.started:%Y-%m-%d %H:%M:%S} JST",
        "Took": f"{result.seconds:.0f} s",
    }
    listed = "".join(f"<div><dt>{_text(k)}</dt><dd>{_text(v)}</dd></div>" for k, v in facts.items())
    tone, verdict = str(result.verdict), _WORDS[result.verdict]
    if tone == "passed" and any(each.status == "not_seen" for each in result.outcomes):
        tone, verdict = "not_seen", "Passed what was seen"
    stopped = f"<p class=stopped>{_text(result.stopped)}</p>" if result.stopped else ""
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{_text(result.session)}: {result.verdict}</title>
<style>{_STYLE.read_text("utf-8")}</style>
</head>
<body>
<header>
<div><h1>Order system test report</h1><p>{_text(result.tally)}</p></div>
<p class="verdict {tone}">{verdict}</p>
</header>
<p class=disclaimer>{escape(DISCLAIMER, quote=False)}</p>
<dl>{listed}</dl>
{stopped}
{_failures(result)}
<h2>Checks</h2>
<p class=hint>Open a check to see its steps and messages. One that was not seen proves nothing.</p>
{"".join(map(_check, result.outcomes))}
<footer><span>Tested by</span><span>Approved by</span><span>Date</span></footer>
</body>
</html>
"""


def _failures(result: Certification) -> str:
    items = "".join(
        f'<li><a href="#{_text(each.id)}">{_text(each.title)}</a>. {_text(each.cure)}</li>'
        for each in result.failures
    )
    return f"<h2>To put right</h2><ol class=failures>{items}</ol>" if items else ""


def _check(outcome: Outcome) -> str:
    cure = f"<p class=cure><b>Cure.</b> {_text(outcome.cure)}</p>" if outcome.cure else ""
    steps = "".join(f"<li>{_text(step)}</li>" for step in outcome.steps)
    messages = "".join(map(_message, outcome.messages))
    return f"""<details id="{_text(outcome.id)}"{" open" * (outcome.status == "failed")}>
<summary><span class="status {outcome.status}">{_WORDS[outcome.status]}</span>
<span class=title>{_text(outcome.title)}</span><code>{_text(outcome.id)}</code>
<span class=evidence>{_text(outcome.evidence)}</span></summary>
<div>{cure}{steps and f"<ol>{steps}</ol>"}{messages and f"<table>{messages}</table>"}</div>
</details>
"""


def _message(message: Message) -> str:
    raw = f"<small>{_text(message.raw)}</small>" if message.direction != "session" else ""
    return (
        f"<tr class={message.direction}><td>{message.time[9:]} UTC</td>"
        f"<td>{_DIRECTIONS[message.direction]}</td><td>{_text(message.summary)}{raw}</td></tr>"
    )


def _text(value: str) -> str:
    return escape("\n".join(map(safe, value.split("\n"))))
