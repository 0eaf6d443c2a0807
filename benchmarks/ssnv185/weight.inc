# The plate hangs from its top. Step 1: a body force. Step 2: the same as gravity.

subsection Load force
  set Type       = body force
  set Value      = 0, 0, -78000
  set Load curve = 0, 0; 1, 1; 2, 0
end

subsection Load gravity
  set Type       = gravity
  set Value      = 0, 0, -10
  set Load curve = 1, 0; 2, 1
end

subsection Support top
  set Type     = displacement
  set Boundary = z max
end
