import type { ReactNode } from "react";

export const metadata = { title: "Shop", icons: "data:," };

export default function Layout({ children }: { children: ReactNode }) {
  return (
    <html lang="en">
      <body style={{ fontFamily: "system-ui", maxWidth: "40rem", margin: "4rem auto" }}>
        {children}
      </body>
    </html>
  );
}
