<machine name="bad">
  <include file="../base.xml"/>
  <doc>${1 + missing * 2}</doc>
  <doc>${1 &lt;&lt; -1}</doc>
  <doc>${'two words' + 1}</doc>
  <memroy name="m"/>
</machine>
<!-- error: 3:14: unknown parameter -->
<!-- underlines: missing -->
<!-- error: 4:12: cannot work out -->
<!-- underlines: &lt;&lt; -->
<!-- error: 5:10: expected an integer -->
<!-- underlines: 'two words' -->
<!-- error: 6:3: memroy -->
<!-- underlines: <memroy -->
