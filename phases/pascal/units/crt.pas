{ The constants of Crt. Its routines are words of the machine. }

const Black = 0;
const Blue = 1;
const Green = 2;
const Cyan = 3;
const Red = 4;
const Magenta = 5;
const Brown = 6;
const LightGray = 7;
const DarkGray = 8;
const LightBlue = 9;
const LightGreen = 10;
const LightCyan = 11;
const LightRed = 12;
const LightMagenta = 13;
const Yellow = 14;
const White = 15;
const Blink = 128;

const ScreenWidth = 80;
const ScreenHeight = 25;
