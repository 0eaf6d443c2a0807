include set_body.inc

subsection Crack edge
  set Type           = polyline
  set Points         = 0, 0; 0.1, 0
  set Tip enrichment = hrr
end
