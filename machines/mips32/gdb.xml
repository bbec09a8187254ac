<?xml version="1.0" encoding="UTF-8"?>
<part>
  <gdb architecture="mips" watchpoints="before">
    <signal name="SIGTRAP" faults="breakpoint trap"/>
    <signal name="SIGFPE"  faults="overflow float"/>
    <signal name="SIGBUS"  faults="misaligned"/>
    <feature name="org.gnu.gdb.mips.cpu">
      <registers file="gpr" prefix="r"/>
      <register name="lo"/>
      <register name="hi"/>
      <register name="pc"/>
    </feature>
    <feature name="org.gnu.gdb.mips.cp0" doc="GDB insists on these, which user mode cannot see.">
      <register name="status"   value="0"/>
      <register name="badvaddr" value="0"/>
      <register name="cause"    value="0"/>
    </feature>
    <feature name="org.gnu.gdb.mips.fpu">
      <registers file="f" type="ieee_single"/>
      <register name="fcsr" group="float"
                from="fcsr fcause:12 fcc0:23 fcc1:25 fcc2:26 fcc3:27 fcc4:28 fcc5:29 fcc6:30 fcc7:31"/>
      <register name="fir" group="float" value="0x00130000"/>
    </feature>
  </gdb>
</part>
