// The look of a PDF. pdf.py sets `title`, `footer` and `font` before this, and the blocks after it.
#let ink = rgb("#24567f")
#let grey = luma(85)
#let stripe = rgb("#f1f5f9")
#set document(title: title, date: none)
#set text(font: font, size: 10.5pt, number-width: "tabular", hyphenate: false, ligatures: false)
#set sub(typographic: false, size: 0.72em, baseline: 0.2em)
#set par(spacing: 0.9em)
#set page(paper: "a4", margin: (x: 18mm, top: 22mm, bottom: 20mm), footer: context text(8pt, fill: grey, grid(
  columns: (1fr, auto), gutter: 2em, footer, [Page #counter(page).display("1 of 1", both: true)],
)))
#show heading.where(level: 1): set text(16pt)
#show heading.where(level: 2): set text(11.5pt, ink)
#show heading.where(level: 2): set block(above: 1.5em, below: 0.8em)

#let it(words) = text(style: "italic", words)
#let bold(words) = text(weight: "bold", words)
#let code(words) = text(0.82em, font: ("DejaVu Sans Mono", font), words)
#let name(words) = text(font: font, style: "italic", words + sym.space.hair)
#let upright(words) = text(font: font, style: "normal", words)

// The page on which a title stands needs it in no running head.
#let running(left, right) = context text(8pt, fill: grey, {
  let has-title = query(heading.where(level: 1)).any(each => each.location().page() == here().page())
  grid(columns: (1fr, auto), gutter: 2em, if not has-title { left }, right)
})
#let title-line(words, aside) = block(
  width: 100%, stroke: (bottom: 1pt + ink), inset: (bottom: 6pt), below: 10pt, sticky: true,
  grid(columns: (1fr, auto), gutter: 1.5em, align: bottom, heading(level: 1, words), text(10pt, fill: grey, aside)),
)
#let subheading(words, aside) = heading(level: 2, {
  words
  if aside != "" { h(1fr) + box(text(9pt, weight: "regular", fill: grey, aside)) }
})
#let statement(words) = block(
  width: 100%, fill: rgb("#eaf1f7"), stroke: (left: 3pt + ink), inset: 8pt, text(12.5pt, weight: "bold", words),
)
#let remark(words) = block(text(9pt, fill: grey, words))
#let equation(body) = pad(left: 1.5em, text(top-edge: "bounds", bottom-edge: "bounds", body))
#let facts(..cells) = grid(columns: (40mm, 1fr), column-gutter: 1em, row-gutter: 0.65em, ..cells)
#let bar(share) = box(width: 3em, box(
  width: 3em * calc.min(calc.abs(share), 1), height: 0.6em, fill: if share < 0 { rgb("#c0582b") } else { ink },
))
#let letterhead(name, lines, logo) = block(below: 2.2em, grid(
  columns: (1fr, auto), gutter: 2em,
  { text(14pt, weight: "bold", fill: ink, name); parbreak(); text(9.5pt, lines) },
  if logo != none { context if measure(image(logo, height: 20mm)).width < 60mm { image(logo, height: 20mm) } else { image(logo, width: 60mm) } },
))
#let signature(words) = block(above: 17mm, width: 75mm, stroke: (top: 0.5pt), inset: (top: 5pt), words)

// A table that is too wide for the page is set smaller, so that nothing is cut. It is measured with the `least` widths,
// and with rows of no height, which saves a fifth of the time.
// A last, empty column takes the spare width, and its cells keep the lines that they span on one page.
#let rule(count) = table.hline(end: count, stroke: 0.5pt)
#let whole(indent, words) = table.cell(align: right, inset: (left: 0.42em + indent, right: 0pt), words)
#let rest(words) = table.cell(inset: (left: 0pt), words)
#let kept(lines) = table.cell(rowspan: lines, breakable: false, inset: 0pt, [])
#let fitted(least, widths, lines, closing, ..cells) = layout(room => {
  let count = least.len()
  let drawn(columns, ..more) = table(
    columns: columns, stroke: none, inset: (x: 0.42em, y: 0.36em),
    fill: (x, y) => if x < count and 0 < y and y <= lines and calc.even(y) { stripe },
    ..cells, ..more,
  )
  let width = measure(text(9.5pt, drawn((..least, 0pt), rows: 0pt))).width
  set text(9.5pt * calc.min(1, room.width / width * 0.99))
  let beneath = table.cell(colspan: count, inset: (x: 0pt, top: 9pt), breakable: false, box(width: 0pt, block(
    width: room.width, text(10.5pt, closing),
  )))
  drawn(widths, ..if closing != none { (beneath,) })
})
