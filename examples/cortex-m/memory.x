/* The MPS2 board with the AN386 image, as QEMU has it. Put your chip's sizes here. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 256K
  RAM : ORIGIN = 0x20000000, LENGTH = 64K
}
