package dev.quell.cost;

/** How heavily a routed circuit uses each part of the device, which says where it should lie. */
public interface Usage {
  double gatesOn(int edge);

  double idleSeconds(int site);

  /** What each site runs by itself. */
  SiteUse siteUse();
}
