ENTRY(_start)
SECTIONS {
  . = 0x80000000;
  .text : { *(.text.init) *(.text*) }
  .data : { *(.sdata*) *(.data*) }
  .bss : { *(.sbss*) *(.bss*) }
}
