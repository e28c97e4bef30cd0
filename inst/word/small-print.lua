-- A filter for pandoc, which would set tables and their notes in the 12 points of the body, so that
-- numbers broke across lines. The HTML marks that text with the classes "small" and "heading".

local entities = { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;" }

function Span(span)
  if span.classes[1] ~= "small" then return nil end
  local text = pandoc.utils.stringify(span):gsub("[&<>]", entities)
  local weight = span.classes[2] == "heading" and "<w:b/>" or ""
  return pandoc.RawInline("openxml", table.concat({
    '<w:r><w:rPr><w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:cs="Arial"/>', weight,
    '<w:sz w:val="16"/></w:rPr><w:t xml:space="preserve">', text, "</w:t></w:r>"
  }))
end
