import { createRoot } from 'react-dom/client';
import { App } from './page/App';
import { keepEstimating } from './state/estimate';
import { followLinks } from './state/link';
import { refreshSchema } from './state/schema';
import './style/index.css';

keepEstimating();
followLinks();
void refreshSchema();
addEventListener('focus', () => void refreshSchema());
createRoot(document.body.appendChild(document.createElement('div'))).render(<App />);
