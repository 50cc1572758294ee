import { expect, test } from "bun:test";
import { isPublicAddress } from "../../../src/tools/web/addresses.ts";

const words = (text) => text.trim().split(/\s+/);

test("private, loopback, link-local, mapped and malformed addresses are not public", () => {
  const addresses = words(`
    0.0.0.0 10.1.2.3 100.64.0.1 127.255.0.1 169.254.1.1 172.16.0.0 172.31.255.255 192.168.1.1 198.19.0.1 224.0.0.1
    255.255.255.255 :: ::1 fe80::1 fe80::1%eth0 fd00::1 ff02::1 ::ffff:127.0.0.1 ::ffff:7f00:1 ::ffff:11.0.0.1
    ::10.0.0.1 64:ff9b::a00:1 64:ff9b:1::1 2002:7f00:1:: 2001::1 2001:db8::1 localhost 127.1`);
  expect(addresses.filter(isPublicAddress)).toEqual([]);
});

test("their neighbours are", () => {
  const addresses = words("11.0.0.0 100.128.0.0 172.15.255.255 172.32.0.0 223.255.255.255 2600::1 64:ff9b::b00:1");
  expect(addresses.filter(isPublicAddress)).toEqual(addresses);
});
