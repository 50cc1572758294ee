import { BlockList, isIP } from "node:net";

type Range = readonly [network: string, prefixLength: number];

/** IANA's special-purpose IPv4 ranges, and everything from multicast upwards. */
const SPECIAL_V4: readonly Range[] = [
  ["0.0.0.0", 8],
  ["10.0.0.0", 8],
  ["100.64.0.0", 10],
  ["127.0.0.0", 8],
  ["169.254.0.0", 16],
  ["172.16.0.0", 12],
  ["192.0.0.0", 24],
  ["192.0.2.0", 24],
  ["192.88.99.0", 24],
  ["192.168.0.0", 16],
  ["198.18.0.0", 15],
  ["198.51.100.0", 24],
  ["203.0.113.0", 24],
  ["224.0.0.0", 3],
];

/** On a network without IPv4, the IPv4 internet appears under this prefix. */
const NAT64: Range = ["64:ff9b::", 96];
/** Loopback, link-local, unique local and IPv4-mapped addresses all lie outside these. */
const GLOBAL_V6: readonly Range[] = [["2000::", 3], NAT64];
/** Protocol assignments, documentation, and the tunnels that carry an IPv4 address inside. */
const SPECIAL_V6: readonly Range[] = [
  ["2001::", 23],
  ["2001:db8::", 32],
  ["2002::", 16],
  ["3fff::", 20],
];

function throughNat64([network, prefixLength]: Range): Range {
  return [NAT64[0] + network, NAT64[1] + prefixLength];
}

function isIn(ranges: readonly Range[], address: string, family: "ipv4" | "ipv6"): boolean {
  const list = new BlockList();
  for (const [network, prefixLength] of ranges) list.addSubnet(network, prefixLength, family);
  return list.check(address, family);
}

/** Whether an IP address belongs to the public internet. Anything that is not an address does not. */
export function isPublicAddress(address: string): boolean {
  const version = isIP(address);
  if (version === 4) return !isIn(SPECIAL_V4, address, "ipv4");
  if (version !== 6 || !isIn(GLOBAL_V6, address, "ipv6")) return false;
  return !isIn([...SPECIAL_V6, ...SPECIAL_V4.map(throughNat64)], address, "ipv6");
}
