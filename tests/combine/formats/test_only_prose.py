"""Code of every dialect stays, and the prose beside it changes. In the cases, `«old|new»` marks what changes."""

import inspect
import json
import re
import time

import pytest

from blockseg import textfile
from combine.formats import text

U = "«u|you»"
CUE = "1\n00:00:01,000 --> 00:00:02,000\n"
MARKDOWN = [
    # Hugo, Liquid and Jinja
    f"{U}\n{{{{< highlight go >}}}}\nu := 1\n\n``` u\n{{{{< /highlight >}}}}\n{U}",
    f"{U} {{{{< kbd >}}}}u{{{{< /kbd >}}}} {U} {{{{< own >}}}}\n\nu\n\n{{{{< / own >}}}} {U}",
    f'{{{{< own a="u" />}}}}\n\n{U}\n\n{{{{< own >}}}}\nu\n{{{{< /own >}}}}',
    f'{{{{< figure\n  alt="{{ u }}"\n\n  title="u"\n>}}}}\n{U} [{U}]({{{{< ref "u" >}}}})',
    f"{{{{% own u %}}}}\n{U}\n{{{{% /own %}}}}\n{{{{% code %}}}}\nu\n{{{{% /code %}}}}",
    f"{{{{< note >}}}}\n{U}\n{{{{< /note >}}}}",
    f"> {U}\n> {{{{< own >}}}}\n> u\n>\n> u\n> {{{{< /own >}}}}\n> {U}",
    f"{{%- highlight c -%}}\nu\n\nu\n{{% endhighlight %}}\n{{% if u > 1 %}}\n{U}\n{{% endif %}} {{# u #}}",
    f"`{{% raw %}}` {U} `{{% endraw %}}`\n\n```\n{{% raw %}}\n```\n\n{U}\n\n```\n{{% endraw %}}\n```",
    f"{{% raw %}}\n```\nu\n```\n{{% endraw %}}\n{U}",
    f"{U} <?= $a > u ?> {U} <?php opens it, {U} see\n\n<?php\n$a > u",
    # MkDocs and directives
    f'!!! u "{U}"\n    {U}\n\n    ```\n    u\n\n    u\n    ```\n\n        u\n\n    {U}\n\n{U}',
    f'???+ note\n\n    === "u"\n\n        ~~~\n        u\n        ~~~\n\n        {U}',
    f"- {U}\n\n  !!! tip\n      {U}\n\n!!! tip\n{U}",
    f":::u\n{U}\n:::\n\n:::{{code-block}} c\nu\n\nu\n:::\n\n{U}",
    f"{U}\n     ```\n     u\n\n u\n     ```",
    # MDX
    f"import u from './u'\nimport {{\n  u,\n\n  u as v\n}} from 'u'\n\n{U}",
    f"export const u = (u) => {{\n  let u\n\n  return u\n}}\n\nexport default u\n\n{U}",
    f"import duties hit {U}\n\nexport what {U} like",
    f"{U} {{u.map(u => ({{ u }}))}} {U}\n\n{{/* u\n\nu */}}",
    f'<Box\n  on={{() => u}}\n  {{...u}}\n  code={{`u\n\nu`}}\n  title="u"\n>\n  {U}\n</Box>',
    f'<Tabs.Item label="u">\n{U}\n</Tabs.Item>\n\n<CodeBlock>\nu\n\nu\n</CodeBlock>',
    f"<Tab>\n  ```js\n  u\n  ```\n  {U}\n</Tab>",
    f'{U} <a {{{{ a }}}} @click="u" title="u">{U}</a>\n\n> <a\n> title="u">{U}</a>',
    f"1. <div>\n   {U} <code>u</code>\n   </div>",
    # front matter
    f'{{\n "u": "u }}",\n\n "v": ["u"]\n}}\n{U}',
    f"\n---\nu: u\n\nv: u\n---\n{U}",
    f';;;\n"u": "u"\n;;;\n{U}',
    f"---js\nu\n---\n{U}",
    # notes and definitions
    f"{U}^[{U} `u` [{U}](u)^[{U}]] {U}[^u] ^[{U}](u)\n\n[^u]: {U}\n\n    {U}\n\n        u\n\n[^v]: {U}",
    f"{U}\n: {U}\n\n    {U}\n\n      u",
    # links
    f"# Thank u\n\n## See {U}\n\n[{U}](#thank-u)",
    f'Café *u*, `2`\n---\n\n<a href="a.md#caf%C3%A9-u-2-1">{U}</a>',
    f"# Thank u\n\n# See u\n\n{U} [Thank u] [[#See u]]",
    f"# Thank {U} {{#thank-u}}\n\n[{U}](#thank-u)",
    f"[u](not a target) [u][] [a *u*] [{U}](u)\n\n[u]: /u\n[a *u*]: /u",
    f"`a`u u`a` {U}",
]
HTML = [
    f"<p>{U} <?php foreach ($a as $k => $u) {{ echo '?> <b>u', u; }} // it's u ?> {U} <?= u ?></p>",
    f'<a title="<?php echo "a" > u ?>" {{% if a > u %}}b{{% endif %}}>{U}</a> <?php u > u',
    f"<p>{U} <% if (a > u) {{ %> {U} <%= u %> {{{{ {{a: u}} <b u }}}} {{{{{{ u }}}}}} {{# u #}}</p>",
    f"{{% comment %}}<p>u</p>{{% endcomment %}}{{% block u %}}<p>{U}</p>{{% endblock %}}",
    f"<script>a = '{{{{'</script><p>{U}</p><script>u = '}}}} u'</script>",
    f'<script src="a"/>\nu("<p>u")\n</script><p>{U}</p>',
    f'<script src="a"/><p>{U}</p><script>u</script><p>{U}</p>',
    f'<div translate="no">u <p translate="">{U}</p><p spellcheck="true">u</p></div>{U}',
    f'<p spellcheck=FALSE>u <b spellcheck>{U}</b></p><p class="a notranslate">u</p>',
    f'<select><option>u<option value="u">{U}</select>',
]
SUBTITLES = [
    ("a.srt", f"{CUE}we <3 {U} -> {U}\nif a <b then {U} > c <font color='u'>{U}</font>\n"),
    ("a.vtt", f"WEBVTT\n\n00:01.000 --> 00:02.000\n \n{U}<00:01.500><c.u> {U}</c>\n \n{U}\n\nu\n"),
    ("a.vtt", f"WEBVTT\n\n00:01.000 --> 00:02.000\n{U}\n \nu\n00:03.000 --> 00:04.000\n{U}\n \nNOTE u\nu\n"),
]
WRAPPED = [
    f"{U} men-\nu {U} u-\nturn to\nmorrow «to morrow|tomorrow» &#117; «lt|<b>&»",
    f"Run {U}:\n\n    u = 1\n\n    print u\n\n{U}\n\tmake u\n{U}",
    f"{U}::\n\n  see u.\n\n.. code:: c\n\n   see u.\n\n.. note:: {U}\n   {U}\n\n.. _u: u",
    f"{U}\n```\nu\n\nu\n```\n{U}\n\n$ echo u\nu\n\n>>> f(u)\nu\n\n  f(u)",
    f"    Then {U} came\nto see {U}\n\n    And {U} went,\n    said {U}.",
    f"u) {U}\n   {U}\n10. {U}\n    {U}\n\n    {U}\n\n        u\n\n    - {U}\n      {U}",
    f"From: u\nSubject: {U}\nX-Tag: u\n\n> {U}\n>\n>     u\n>>> {U}\n{U}",
    f"       we all hope to see {U} here\n       and we hope {U} can stay\n\n           u",
    f"                See {U}\n\nRun:\n\n    echo we hope to see u\n    echo we hope u can stay",
    f"{U}\n\ndiff --git a/u b/u\n@@ -1 +1 @@\n- u\n+ u",
]
CASES = [
    *(("a.md", case) for case in MARKDOWN),
    *(("a.html", case) for case in HTML),
    *SUBTITLES,
    *(("a.txt --from prose", case) for case in WRAPPED),
]


@pytest.mark.parametrize(("arguments", "case"), CASES)
def test_code_stays_and_prose_changes(combine, arguments, case):
    for line_end in ("\n", "\r\n", "\r"):
        before, after = (re.sub(r"«([^|]*)\|([^»]*)»", side, case.replace("\n", line_end)) for side in (r"\1", r"\2"))
        assert combine(arguments, {arguments.split()[0]: before}) == after


@pytest.mark.parametrize(
    ("arguments", "content", "texts"),
    [
        ("a.md", "its `a + b` and $c$, ``d`e``s {{ f }}", ["its `a_+_b` and `x`, `des` `x`"]),
        ("a.md", "one^[a note] two[^1] [three][]\n\n[three]: /a", ["one two three", "a note"]),
        ("a.md", "{% if a %}\none\n{% endif %}", ["one"]),
        ("a.html", "its <code>a\n<b>-b</b> </code>c <math><mi>d</mi></math>", ["its `a_-b` c `x`"]),
        (
            "a.txt --from prose",
            "Title\n=====\nDear all,\nThis line is as long as any, and\ngoes on.\n"
            "- one\n  two\n- three\n> four\n> five\n",
            ["Title", "Dear all,", "This line is as long as any, and goes on.", "one two", "three", "four five"],
        ),
    ],
)
def test_what_the_normalizer_sees(combine, dictionary, arguments, content, texts):
    combine(arguments, {arguments.split()[0]: content})
    assert dictionary.texts == texts


def test_reports_show_code_as_it_is_written(combine):
    record = json.loads(combine("a.html --to jsonl", {"a.html": "<p>u <code>f(u,\nu)</code> <img> u"}))
    assert record["normalized"] == "you f(u, u) \ufffc you"
    assert combine("a.html --check --jobs 2", {}) == "1 a.html:1:4: u -> you\na.html:2:17: u -> you\n"


@pytest.mark.parametrize(
    ("form", "content", "expected"),
    [
        ("1. a", "u b u\nu\n\n> - *b* u\n>   u", "&#49;. a b 1. a\n&#49;. a\n\n> - *b* 1. a\n>   &#49;. a"),
        ("2", "u) b\nu b", "&#50;) b\n2 b"),
        ("- a", "u b u", "&#45; a b - a"),
        ("===", "b\nu", "b\n&#61;=="),
        ("a #", "# u", "# a &#35;"),
        ("a!", "u[(b)](c)", "a&#33;[(b)](c)"),
        ("a!", "u b", "a! b"),
        ("{{ a }}", "u", "&#123;&#123; a &#125;&#125;"),
        ("", "u 1. b", "u 1. b"),
    ],
)
def test_a_replacement_never_becomes_markup(combine, dictionary, monkeypatch, form, content, expected):
    monkeypatch.setitem(inspect.getmodule(dictionary).FORMS, "u", form)
    assert combine("a.md", {"a.md": content}) == expected


@pytest.mark.parametrize(
    ("page", "note"),
    [
        ('<html lang="de"><body><p>u', "marked as 'de'"),
        ('<html lang="de"><body lang="de"><p>u', "marked as 'de'"),
        ('<html><body spellcheck="false"><p>u', 'marked spellcheck="false"'),
    ],
)
def test_one_note_says_why_a_whole_page_stays(combine, page, note):
    assert combine("a.html", {"a.html": page}) == page
    assert note in combine.notes
    assert combine.notes.count("\n") == 1


@pytest.mark.parametrize(
    ("name", "content", "markup"),
    [
        ("a.rst", "Words.", "reStructuredText"),
        ("A.TEX", "Words.", "LaTeX"),
        ("a.go", "package a", "source code"),
        ("a.txt", "Words.\n\n.. image:: a.png\n", "reStructuredText"),
        ("a", "% draft\n\\section{One}\n", "LaTeX"),
        ("a", "#!/bin/sh\n", "source code"),
    ],
)
def test_a_note_names_markup_that_is_not_understood(combine, name, content, markup):
    assert combine(name, {name: content}) == content
    assert f"the markup of {markup} is not understood" in combine.notes
    combine(f"{name} --from text", {})
    assert not combine.notes


@pytest.mark.parametrize("arguments", ["a.md", "a.srt", "a.txt --from prose"])
def test_the_line_limit_is_that_of_plain_text(combine, monkeypatch, arguments):
    for module in (text, textfile):
        monkeypatch.setattr(module, "MAX_LINE_LENGTH", 1000)
    monkeypatch.setattr(textfile, "BLOCK_SIZE", 100)
    name = arguments.split()[0]
    assert f"{name}, line 3: over 1,000 characters" in combine(arguments, {name: CUE + "u " * 600})


@pytest.mark.parametrize("opening", ["{{ ", "{{< a >}}", "{% ", "{ ", "<% ", "^[", "<a b\n", "import {\n", "```a\n"])
def test_code_that_is_never_closed_takes_linear_time(combine, opening):
    start = time.process_time()
    assert combine("a.md", {"a.md": "u\n\n" + opening * 3000}).startswith("you")
    assert time.process_time() - start < 10


def _planted(page):
    """The page with `freind` in each block of code and `haue` in each paragraph, by rules of its own."""
    lines, closing, is_new = [], None, True
    for number, line in enumerate(page.splitlines()):
        opening = re.fullmatch(r"[\s>]*(?:(`{3,})[^`]*|\{\{< (code-toggle|deprecated-in).*(?<!/)>\}\})", line)
        if closing:
            closing = None if line.strip(" >") == closing.strip(" >") else closing
        elif number == 0 and line == "---":
            closing, line = line, f"{line}\nnote: my freind said so"
        elif line == "<!--":
            closing = "-->"
        elif opening:
            closing = opening[1] or f"{{{{< /{opening[2]} >}}}}"
            line += "\n" + re.match(r"[\s>]*", line)[0] + "My freind said so."
        else:
            line = re.sub(r"(\{\{[<%] \w[\w-]*) ", r'\1 "my freind said" ', line)
            is_item = re.match(r"\s*(?:[-:]|\d+\.) ", line)
            if (is_new or is_item) and re.match(r"[\s>]*(?:(?:[-:]|\d+\.) +)?(?:\w|[(`*_]\S|\[[^\]!]+\][^:])", line):
                line = re.sub(r"^([\s>]*(?:(?:[-:]|\d+\.) +)?)", r"\1We haue it. ", line)
        is_new = not line.strip(" >") or line.startswith("> [!")
        lines.append(line)
    return "\n".join(lines) + "\n"


def test_in_a_real_site_code_keeps_its_misspellings_and_prose_loses_them(combine, shared_data):
    paths = sorted((shared_data / "documents" / "hugo.dev").rglob("*.md"))
    pages = {f"{number}.md": _planted(path.read_text("utf-8")) for number, path in enumerate(paths)}
    before, after = "".join(pages.values()), combine(" ".join(pages), pages)
    assert before.count("freind") > 700
    assert before.count("haue") > 2000
    assert after.splitlines() == before.replace("haue", "have").splitlines()
