<part>
  <host architecture="riscv32">
    <elf machine="243"/>
    <stack pointer="sp" top="0x7ffff000" size="0x800000"/>
    <main symbol="main" link="ra" arguments="a0 a1 a2" status="a0"/>

    <!-- Bare-metal programs: the RAM of QEMU's virt board, or that of picolibc's linker script. -->
    <ram start="0x80000000" end="0x88000000"/>
    <ram start="__data_start" end="__stack"/>
    <ram start="0x20000000" end="0x21000000" for="stripped" doc="Where that script puts RAM unless told otherwise."/>
    <semihosting name="semihost" operation="a0" parameter="a1" result="a0"/>
    <tohost symbol="tohost" reply="fromhost"/>

    <calls name="ecall" number="a7" arguments="a0 a1 a2 a3 a4 a5" result="a0" doc="Linux.">
      <services>
        openat=56  close=57  read=63  write=64  readv=65  writev=66  pread64=67  pwrite64=68  llseek=62  getdents64=61
        dup=23  dup3=24  fcntl=25  ioctl=29  ftruncate64=46  fsync=82,83  fstatat64=79  fstat64=80  statx=291
        getcwd=17  chdir=49  mkdirat=34  unlinkat=35  renameat2=276  faccessat=48,439  readlinkat=78  umask=166
        linkat=37  truncate64=45  fchdir=50  fallocate=47  fchmod=52  fchmodat=53  fchownat=54  fchown=55
        utimensat_time64=412  fadvise64=223  preadv=69  pwritev=70  sendfile64=71  copy_file_range=285
        pipe2=59  ppoll=73  ppoll_time64=414  pselect6=72  pselect6_time64=413
        brk=214  mmap2=222  munmap=215  msync=227  mremap=216  mprotect=226  madvise=233
        clock_gettime=113  clock_gettime64=403  clock_getres_time64=406  nanosleep=101  clock_nanosleep_time64=407
        gettimeofday=169  times=153  getrusage=165  getrandom=278
        exit=93,94  getpid=96,172,178  getppid=173  getuid=174,175,176,177  uname=160  sysinfo=179
        getrlimit=163  prlimit64=261  futex=98,422  kill=129,130  tgkill=131  rt_sigaction=134  rt_sigprocmask=135
        getpgid=155,156  getpriority=141  sched_getaffinity=123
      </services>
      <services doc="sync, sched_yield, sigaltstack, setrlimit, riscv_flush_icache; set_robust_list, rseq.">
        succeed=81,124,132,164,259  unsupported=99,293
      </services>
    </calls>

    <calls name="ecall" with="__libc_start_main" number="a7" arguments="a0 a1 a2" result="a0"
           doc="The Linux calls whose numbers are those of RARS, unless a program has a C library for Linux.">
      <services>flock=32  symlinkat=36</services>
    </calls>

    <calls name="ecall" with="_impure_ptr" number="a7" arguments="a0 a1 a2 a3" result="a0"
           doc="Where newlib differs from Linux.">
      <services>
        lseek=62  fstat=80  gettimeofday=169  open=1024  link=1025  unlink=1026  mkdir=1030  access=1033  stat=1038  lstat=1039
      </services>
      <constants>
        ENOSYS=88  ENOTEMPTY=90  ENAMETOOLONG=91  ELOOP=92  EOVERFLOW=139
        O_APPEND=0x8  O_CREAT=0x200  O_TRUNC=0x400  O_EXCL=0x800  O_NOFOLLOW=0x100000  O_DIRECTORY=0x200000
        O_NONBLOCK=0x4000  O_CLOEXEC=0x40000
      </constants>
      <structure name="timeval" size="16">sec=0:8  usec=8:4</structure>
      <structure name="stat" size="128">
        dev=0:8  ino=8:8  mode=16:4  nlink=20:4  uid=24:4  gid=28:4  size=48:8  blksize=56:4  blocks=64:8
        atime=72:8  mtime=88:8  ctime=104:8
      </structure>
    </calls>

    <calls name="ecall" number="a7" arguments="a0 a1" result="a0" failure="-1" doc="RARS.">
      <services>
        printInteger=1  printString=4  printCharacter=11  printUnsigned=36  readInteger=5  readString=8  readCharacter=12
        sbrk=9  sleepMilliseconds=32  nothing=40  randomInteger=41
      </services>
      <call number="10" service="exit" arguments="0"/>
      <call number="30" service="milliseconds" result="a0 a1"/>
      <call number="42" service="randomBelow" arguments="a1"/>
    </calls>

    <calls name="ecall" for="assembly" number="a7" arguments="a0 a1 a2" result="a0" failure="-1"
           doc="The calls of RARS whose numbers mean something else to compiled programs.">
      <services>printHex=34  printBinary=35  lseek=62  openSimply=1024</services>
    </calls>
  </host>
</part>
