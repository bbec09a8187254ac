<machine name="bad" format="1">
  <include file="../base.xml"/>
  <gdb>
    <signal name="SIGBUS" faults="load stor"/>
  </gdb>
</machine>
<!-- warning: 4:40: no fragment has the fault `stor` -->
<!-- note: `store` -->
