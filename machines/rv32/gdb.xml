<part>
  <gdb architecture="riscv:rv32" watchpoints="before">
    <signal name="SIGTRAP" faults="breakpoint"/>
    <signal name="SIGBUS"  faults="misalignedLoad misalignedStore"/>
    <feature name="org.gnu.gdb.riscv.cpu">
      <registers file="x"/>
      <register name="pc" type="code_ptr"/>
    </feature>
    <feature name="org.gnu.gdb.riscv.csr" doc="Each reads and writes as it does for the CSR instructions.">
      <register name="mstatus" writable="0x88"/>
      <register name="mie"     writable="0x888"/>
      <register name="mtvec"   writable="0xfffffffd"/>
      <register name="mscratch"/>
      <register name="mepc"    writable="0xfffffffe"/>
      <register name="mcause"/>
      <register name="mtval"/>
      <register name="misa"    value="0x40001105"/>

      <template columns="half shift">
        <register name="mcycle${half}"   bits="32" shift="${shift}" plus="cycles"       from="cycleOffset"/>
        <register name="minstret${half}" bits="32" shift="${shift}" plus="instructions" from="instretOffset"/>
        <register name="cycle${half}"    bits="32" shift="${shift}" plus="cycles"       from="cycleOffset"   writable="0"/>
        <register name="instret${half}"  bits="32" shift="${shift}" plus="instructions" from="instretOffset" writable="0"/>
        <register name="time${half}"     bits="32" shift="${shift}" plus="cycles"/>
        <rows>
          ""  0
          h   32
        </rows>
      </template>

      <template columns="name">
        <register name="${name}" value="0"/>
        <rows>
          mstatush
          mip
          mcountinhibit
          mvendorid
          marchid
          mimpid
          mhartid
          mconfigptr
        </rows>
      </template>
      <template columns="n" range="0 15">
        <register name="pmpcfg${n}"  value="0"/>
        <register name="pmpaddr${n}" value="0"/>
      </template>
      <template columns="n" range="3 31">
        <register name="mhpmevent${n}"    value="0"/>
        <register name="mhpmcounter${n}"  value="0"/>
        <register name="mhpmcounter${n}h" value="0"/>
        <register name="hpmcounter${n}"   value="0"/>
        <register name="hpmcounter${n}h"  value="0"/>
      </template>
    </feature>
  </gdb>
</part>
