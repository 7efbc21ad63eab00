// The report's look. What it says comes as data from document.py, so no text of a user's is ever read as markup.
#let report = json("report.json")
#let colour(name) = rgb(report.colours.at(name))
#let (ink, navy, grey, rule) = ("ink", "navy", "grey", "rule").map(colour)
#let hairline = 0.5pt + rule
#let quiet(words) = text(fill: grey, words)

#set document(title: report.title, author: report.authors, keywords: report.keywords)
#set text(font: report.fonts, fallback: false, size: 9pt, fill: ink, ligatures: false, overhang: false)
#set par(leading: 0.55em, spacing: 0.9em)
#set block(spacing: 10pt)
// The margins also keep everything on Letter paper at full size.
#set page(paper: "a4", margin: (x: report.margin * 1pt, top: 42pt, bottom: 64pt), footer-descent: 10pt, footer: {
  block(width: 100%, stroke: (top: hairline), inset: (top: 5pt), below: 5pt, grid(
    columns: (1fr, auto),
    gutter: 12pt,
    quiet(report.footer),
    quiet(context [#report.footer_end.join(h(1.2em)) #h(1.2em) Page #counter(page).display("1 of 1", both: true)]),
  ))
  context if here().page() == 1 { text(fill: colour("warned"), report.font_note) }
})

#show heading: set text(fill: navy)
#show heading.where(level: 1): it => block(
  sticky: true, above: 24pt, below: 12pt, width: 100%, fill: navy, inset: 8pt, text(13pt, fill: white, it.body),
)
#show heading.where(level: 2): it => block(
  sticky: true, above: 18pt, below: 7pt, width: 100%, stroke: (bottom: 0.8pt + navy), inset: (bottom: 5pt),
  text(11.5pt, it.body),
)
#show heading.where(level: 3): it => block(sticky: true, above: 13pt, below: 6pt, text(9.5pt, it.body))
#set table(inset: (x: 4pt, y: 3.5pt), stroke: (bottom: hairline, rest: none))

#let toned(tone, body) = block(
  width: 100%, fill: colour(tone + "_fill"), stroke: (left: 2.5pt + colour(tone)), inset: (x: 9pt, y: 8pt),
  text(fill: colour(tone), body),
)

// A size stays on one line with its unit.
#let prose(body) = {
  show regex("\d[\d,.]* [kMG]Wh?\b[,.:;)]*"): box
  body
}

#let cell(it) = table.cell(
  fill: if it.fill != none { rgb(it.fill) },
  text(fill: rgb(it.colour), weight: if it.bold { "bold" } else { "regular" }, it.text),
)

#let draw = (
  title: it => grid(
    columns: (1fr, auto),
    gutter: 18pt,
    {
      par(text(19pt, weight: "bold", fill: navy, it.text))
      if it.subtitle != "" { par(text(12pt, fill: grey, it.subtitle)) }
    },
    if it.logo != none { image("logo.png", width: it.logo.at(0) * 1pt, height: it.logo.at(1) * 1pt) },
  ),
  facts: it => block(above: 14pt, below: 14pt, width: 100%, stroke: (y: hairline), inset: (y: 8pt), grid(
    columns: (auto, 3fr, auto, 2fr),
    gutter: 7pt,
    ..it.rows.map(((label, words)) => (quiet(label), words)).flatten(),
  )),
  headline: it => toned(it.tone, text(11.5pt, weight: "bold", prose(it.text))),
  tiles: it => grid(
    columns: it.widths.map(width => width * 1fr),
    column-gutter: 4pt,
    inset: (x: 5pt, top: 7pt),
    fill: colour("tile"),
    ..it.tiles.map(tile => tile.label),
    ..it.tiles.map(tile => text(it.points * 1pt, weight: "bold", fill: navy, tile.text)),
    ..it.tiles.map(tile => pad(bottom: 7pt, quiet(tile.remark))),
  ),
  diagram: it => block(above: 16pt, below: 16pt, width: 100%, height: it.height * 1pt, breakable: false, {
    for (corners, fill, outline) in it.polygons {
      place(polygon(
        fill: rgb(fill),
        stroke: if outline != none { 0.8pt + rgb(outline) },
        ..corners.map(corner => corner.map(length => length * 1pt)),
      ))
    }
    for ((x, y), words, room, fill, bold) in it.labels {
      let whole = text(fill: rgb(fill), weight: if bold { "bold" } else { "regular" }, words)
      let label = context scale(x: 100% * calc.min(1, room / calc.max(measure(whole).width.pt(), 1)), whole)
      place(dx: x * 1pt - 100pt, dy: y * 1pt - 10pt, box(width: 200pt, height: 20pt, align(center + horizon, label)))
    }
  }),
  heading: it => heading(level: it.level, it.text),
  paragraph: it => if it.tone == none { block(sticky: it.leads, par(it.text)) } else { toned(it.tone, it.text) },
  points: it => {
    let points = list(spacing: 0.9em, ..it.lines.map(prose))
    if it.tone == none { points } else { toned(it.tone, [#block(sticky: true, strong(it.title)) #points]) }
  },
  table: it => block(breakable: it.may_break, sticky: it.at("leads", default: false), table(
    columns: it.widths.map(width => width * 1pt),
    align: it.aligns.map(side => (left: left, center: center, right: right).at(side)),
    ..if it.header != none { (table.header(..it.header.map(cell)),) },
    ..it.rows.flatten().map(cell),
  )),
  drawings: it => block(above: 13pt, image("charts.pdf", page: it.page, alt: it.titles)),
  signature: it => place(bottom, float: true, clearance: 34pt, grid(
    columns: (2fr, 1fr),
    column-gutter: 24pt,
    inset: (top: 5pt, bottom: 6pt),
    stroke: (top: 0.5pt + grey),
    ..it.labels.map(quiet),
  )),
  contents: it => {
    pagebreak()
    block(text(19pt, weight: "bold", fill: navy, it.title), below: 14pt)
    outline(title: none, depth: 1)
  },
)

#for each in report.blocks { draw.at(each.kind)(each) }
